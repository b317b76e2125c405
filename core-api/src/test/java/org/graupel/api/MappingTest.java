package org.graupel.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.graupel.store.Store;
import org.graupel.store.Stores;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MappingTest {
  enum Access {
    READ_ONLY,
    OPEN
  }

  record Server(String host, int port, Access access, Optional<String> note, @Nullable Long limit) {
    Server {
      if (host.isEmpty()) {
        throw new IllegalArgumentException("a host is needed");
      }
    }
  }

  @SuppressWarnings("ArrayRecordComponent") // Users' records have them.
  record Named<T>(Map<String, List<T>> items, double[] weights) {}

  record Site(Named<Server> servers, Value rest) {}

  record Chain(Chain next) {}

  private final Store store = Stores.open("memory://");
  private final Graupel engine =
      Graupel.open(
          store,
          Configuration.safe().toBuilder()
              .builtin("pick", 4, arguments -> arguments.get(arguments.getFirst().as(int.class)))
              .builtin(
                  "fail",
                  1,
                  _ -> {
                    throw new IOException("disk on fire");
                  })
              .build());
  private final Evaluation evaluation = engine.evaluation();

  @AfterEach
  void close() {
    engine.close();
    store.close();
  }

  private Site site(String server) {
    return evaluation
        .expression(
            "{ site = { servers = { items.\"eu.west\" = [ ("
                + server
                + ") ]; weights = [ 1 0.5 ]; }; rest = throw \"lazy\"; unused = abort \"\"; }; }")
        .get("site")
        .as(Site.class);
  }

  @Test
  void aRecordTakesWhatItNamesAndNoMore() {
    Named<Server> servers = site("{ host = \"a\"; port = 80; access = \"read-only\"; }").servers();
    assertThat(servers.items())
        .isEqualTo(
            Map.of(
                "eu.west", List.of(new Server("a", 80, Access.READ_ONLY, Optional.empty(), null))));
    assertThat(servers.weights()).containsExactly(1, 0.5);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      { host = "a"; port = "80"; }                  | 0.port': expected an integer but found a string
      { host = "a"; port = 5000000000; }            | 0.port': the integer 5000000000 is not between
      { host = "a"; prot = 80; }                    | 0': attribute 'port' missing
      { host = "a"; port = 1; access = "shut"; }    | 0.access': expected one of [READ_ONLY, OPEN]
      { host = ""; port = 1; access = "open"; }     | 0': Server refuses it: a host is needed
      { host = throw "no"; }                        | 0.host'
      """)
  void anErrorNamesItsAttributePath(String server, String expected) {
    assertThat(catchThrowableOfType(NixException.class, () -> site(server)).report(false, false))
        .contains("'site.servers.items.\"eu.west\"." + expected);
  }

  @Test
  void recordsAndTreesGoThereAndBack() throws IOException {
    Server server = new Server("a", 1, Access.OPEN, Optional.of("n"), 2L);
    assertThat(evaluation.value(server).as(Server.class)).isEqualTo(server);
    JsonNode tree =
        new ObjectMapper().readTree("{\"a\": [1, 5000000000, 1.5, null, true, \"x\", {}]}");
    assertThat(evaluation.expression("x: x // { }").call(tree).as(JsonNode.class)).isEqualTo(tree);
    assertThatThrownBy(() -> evaluation.value(Map.of("a", List.of(new Object()))))
        .hasMessageContaining("at 'a.0'");
  }

  @Test
  void whatHasNoEndIsRefused() {
    assertThatThrownBy(() -> evaluation.expression("let c = { next = c; }; in c").as(Chain.class))
        .isInstanceOf(NixException.Limit.class);
    List<Object> loop = new ArrayList<>();
    loop.add(Optional.of(loop));
    assertThatThrownBy(() -> evaluation.value(loop)).hasMessageContaining("contains itself");
  }

  @Test
  void aBuiltinIsCurriedLazyAndItsEnginesAlone() {
    assertThat(
            evaluation
                .expression("map (builtins.pick 3 (abort \"\") (abort \"\")) [ 5 ]")
                .asList(Long.class))
        .containsExactly(5L);
    assertThat(
            evaluation
                .expression("(builtins.tryEval (builtins.pick (throw \"\") 1 2 3)).success")
                .asBoolean())
        .isFalse();
    assertThatThrownBy(() -> evaluation.expression("builtins.fail 1").kind())
        .isInstanceOf(NixException.Evaluation.class)
        .hasCauseInstanceOf(IOException.class)
        .hasMessage("disk on fire");
    JavaFunction twice = arguments -> arguments.getFirst().asString().repeat(2);
    assertThat(evaluation.expression("f: { a = f \"x\"; }").call(twice).asMap(String.class))
        .isEqualTo(Map.of("a", "xx"));
    assertThat(Nix.print(Nix.open(), "builtins ? pick")).isEqualTo("false");
  }

  @Test
  void aResourceInAJarImportsItsNeighboursOnly(@TempDir Path folder) throws Exception {
    Path jar = folder.resolve("a b.jar");
    try (FileSystem files = FileSystems.newFileSystem(jar, Map.of("create", "true"))) {
      Files.writeString(
          Files.createDirectory(files.getPath("/config")).resolve("default.nix"),
          "{ near = import ./near.nix; far = import ../far.nix; }");
      Files.writeString(files.getPath("/config/near.nix"), "1");
      Files.writeString(files.getPath("/far.nix"), "2");
      try (InputStream code = getClass().getResourceAsStream("MappingTest$Marker.class")) {
        Files.copy(
            code,
            Files.createDirectories(files.getPath("/org/graupel/api"))
                .resolve("MappingTest$Marker.class"));
      }
    }
    try (URLClassLoader loader = new URLClassLoader(new URL[] {jar.toUri().toURL()}, null)) {
      Class<?> owner = loader.loadClass(Marker.class.getName());
      Value config = evaluation.resource(owner, "/config/default.nix");
      assertThat(config.get("near").asLong()).isOne();
      assertThatThrownBy(() -> config.get("far").kind()).isInstanceOf(NixException.Denied.class);
      assertThatThrownBy(() -> evaluation.resource(owner, "/none.nix"))
          .hasMessageContaining("no resource '/none.nix'");
    }
  }

  /** A class for the jar. */
  public interface Marker {}
}
