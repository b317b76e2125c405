package org.graupel.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.datatype.jsr310.JavaTimeModule;
import java.io.IOException;
import java.math.BigDecimal;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.graupel.store.Bytes;
import org.graupel.store.Store;
import org.graupel.store.Stores;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.json.JsonMapper;

/** A user's own mapper, of Jackson 2 and of Jackson 3, reads values. */
class JacksonMappingTest {
  private static final ObjectMapper TWO =
      new ObjectMapper()
          .registerModule(new JavaTimeModule())
          .setPropertyNamingStrategy(PropertyNamingStrategies.KEBAB_CASE);
  private static final JsonMapper THREE =
      JsonMapper.builder()
          .propertyNamingStrategy(tools.jackson.databind.PropertyNamingStrategies.KEBAB_CASE)
          .enable(tools.jackson.databind.DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
          .build();

  private final Store store = Stores.open("dummy://");
  private final Graupel nix = Graupel.open(store);
  private final Evaluation evaluation = nix.evaluation();

  @AfterEach
  void close() {
    nix.close();
    store.close();
  }

  private <T> T read(int jackson, String text, Class<T> type) throws IOException {
    Value value = evaluation.expression(Source.of("config.nix", Bytes.utf8(text)), Map.of());
    return jackson == 2
        ? TWO.readValue(Jackson2.parser(value, TWO), type)
        : THREE.readValue(Jackson3.parser(value), type);
  }

  @JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "type")
  @JsonSubTypes({
    @JsonSubTypes.Type(value = Disk.class, name = "disk"),
    @JsonSubTypes.Type(value = Remote.class, name = "remote")
  })
  sealed interface Cache permits Disk, Remote {}

  record Disk(String folder) implements Cache {}

  record Remote(URI url) implements Cache {}

  record Settings(int maxJobs, Duration timeout, BigDecimal share, List<Cache> caches) {}

  @JsonIgnoreProperties(ignoreUnknown = true)
  record Lenient(int port, float weight) {}

  record Strict(int port) {}

  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  void theMappersNamesTypesAndAnnotationsApply(int jackson) throws IOException {
    assertThat(
            read(
                jackson,
                """
        { max-jobs = 2 * 2; timeout = "PT5S"; share = 0.1;
          caches = [ { type = "disk"; folder = /var/cache; } { type = "remote"; url = "https://a.test/"; } ]; }
        """,
                Settings.class))
        .isEqualTo(
            new Settings(
                4,
                Duration.ofSeconds(5),
                new BigDecimal("0.1"),
                List.of(new Disk("/var/cache"), new Remote(URI.create("https://a.test/")))));
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  void untypedValuesAreThoseOfTheSameJson(int jackson) throws IOException {
    String json = "{\"a\":[1,5000000000,1.5,null,true,false,{},[]],\"b\":{\"c\":\"é\"}}";
    assertThat(read(jackson, "builtins.fromJSON ''" + json + "''", Object.class))
        .isEqualTo(TWO.readValue(json, Object.class));
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  void whatIsSkippedMayFailOrBeInfinite(int jackson) throws IOException {
    assertThat(
            read(
                jackson,
                "let all = { broken = throw \"no\"; inherit all; f = x: x; port = 1; weight = 2; zero = [ (1 / 0) ]; }; in all",
                Lenient.class))
        .isEqualTo(new Lenient(1, 2));
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  void whatIsReadFailsWithItsOwnError(int jackson) {
    assertThatThrownBy(() -> read(jackson, "{ port = throw \"no port\"; }", Strict.class))
        .hasMessageContaining("no port");
    assertThatThrownBy(() -> read(jackson, "{ a = throw \"no a\"; }", Object.class))
        .hasMessageContaining("no a");
    assertThatThrownBy(() -> read(jackson, "let a = [ a ]; in a", Object.class))
        .hasMessageContaining("nesting depth");
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  void errorsNameTheFileAndLine(int jackson) {
    assertThatThrownBy(() -> read(jackson, "{\n  port = [ ];\n}", Strict.class))
        .hasMessageContainingAll("config.nix", "line: 2, column: 3");
    assertThatThrownBy(() -> read(jackson, "{ port = 1; prot = 2; }", Strict.class))
        .hasMessageContaining("\"prot\"");
    assertThatThrownBy(() -> read(jackson, "{ port = 5000000000; }", Strict.class))
        .hasMessageContaining("range of int");
    assertThatThrownBy(() -> read(jackson, "{ port = 1; weight = 1.0e300; }", Lenient.class))
        .hasMessageContaining("range of float");
  }

  @Test
  void aConverterCanKeepAValueLazy() throws IOException {
    ObjectMapper mapper =
        new ObjectMapper()
            .registerModule(
                new SimpleModule()
                    .addDeserializer(
                        Value.class,
                        new JsonDeserializer<>() {
                          @Override
                          public Value deserialize(
                              JsonParser parser, DeserializationContext context)
                              throws IOException {
                            return Jackson2.take(parser);
                          }
                        }));
    Map<String, List<Value>> read =
        mapper.readValue(
            Jackson2.parser(
                evaluation.expression("{ a = [ { b = throw \"no\"; c = 1; } (x: x + 1) ]; }"),
                mapper),
            new TypeReference<>() {});
    assertThat(read.get("a").getLast().call(read.get("a").getFirst().get("c")).asLong())
        .isEqualTo(2);
  }
}
