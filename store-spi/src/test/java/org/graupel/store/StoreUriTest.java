package org.graupel.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StoreUriTest {
  @ParameterizedTest
  @CsvSource({
    "/tmp/a b+/, local://?root=/tmp/a%20b%2B",
    "local?root=/r&read-only=true, local://?read-only=true&root=/r",
    "local:///r, local://?root=/r",
    "/r?store=/s, local://?root=/r&store=/s",
    "dummy://, dummy://",
    "file:///a%3Fb?x=%26, file:///a%3Fb?x=%26"
  })
  void takesNixsSpellings(String text, String printed) {
    assertThat(StoreUri.parse(text)).hasToString(printed).isEqualTo(StoreUri.parse(printed));
  }

  @Test
  void theEnvironmentFillsInOnlyWhatIsOpen() {
    Map<String, String> moved = Map.of("NIX_STORE_DIR", "/s", "NIX_STATE_DIR", "/v");
    assertThat(StoreUri.parse("").withEnvironment(moved)).hasToString("local://?state=/v&store=/s");
    assertThat(StoreUri.parse("/r").withEnvironment(moved))
        .hasToString("local://?root=/r&store=/s");
    assertThat(StoreUri.parse("auto").withEnvironment(Map.of("HOME", "/h")))
        .hasToString("local://?root=/h/.local/share/graupel/root");
    assertThat(StoreUri.parse("auto").withEnvironment(Map.of("XDG_DATA_HOME", "/d")))
        .hasToString("local://?root=/d/graupel/root");
  }

  @Test
  void mistakesAreNamed() {
    assertThatThrownBy(() -> Stores.open("nowhere://")).hasMessageContaining("scheme 'nowhere'");
    assertThatThrownBy(() -> StoreUri.parse("local?root=%z")).hasMessageContaining("percent");
    assertThatThrownBy(() -> StoreUri.parse("local?x=maybe").flag("x", false))
        .hasMessageContaining("'maybe'");
  }

  @Test
  void anOverlayCanLieOverTheDefaultStore() {
    StoreUri uri =
        StoreUri.parse("overlay://?lower=auto").withEnvironment(Map.of("XDG_DATA_HOME", "/data"));
    assertThat(uri.parameters()).isEqualTo(Map.of("lower", "local://?root=/data/graupel/root"));
  }

  @Test
  void aRemoteStoreNamesTheArtifactThatItNeeds() {
    for (String uri : List.of("daemon", "file:///absent", "ssh-ng://absent")) {
      assertThatThrownBy(() -> Stores.open(uri))
          .hasMessageEndingWith("org.graupel:graupel-store-remote");
    }
  }
}
