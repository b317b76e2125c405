package org.graupel.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.graupel.runtime.config.BuildSettings;
import org.graupel.store.BuildEvent;
import org.graupel.store.BuildException;
import org.graupel.store.Bytes;
import org.graupel.store.DerivedPath;
import org.graupel.store.JavaBuilder;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.settings.NixSettings;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JavaBuilderTest extends BuildFixture {
  private void buildWith(JavaBuilder builder, DerivedPath.Built request, String timeout)
      throws InterruptedException {
    BuildSettings settings =
        BuildSettings.of(
            new NixSettings(Map.of("bubblewrap", "/none", "timeout", timeout)),
            Map.of(),
            Map.of("java:test", builder));
    try (LocalRealiser realiser = new LocalRealiser(store, settings, events::add)) {
      realiser.realise(List.of(request));
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void itReadsItsInputsAndItsOutputIsScanned(boolean inMemory) throws Exception {
    if (inMemory) {
      use("memory://");
    }
    StorePath text = Stores.addText(store, "text", Bytes.utf8("quiet"), Set.of());
    StorePath other = Stores.addText(store, "other", Bytes.EMPTY, Set.of());
    DerivedPath.Built request =
        drvs.script("loud", "")
            .builder("java:test")
            .sources(List.of(text))
            .set("src", store.directory().print(text))
            .write();
    buildWith(
        job -> {
          String source = job.attribute("src").orElseThrow();
          assertThatThrownBy(() -> job.input(source + "/../" + other))
              .isInstanceOf(NoSuchFileException.class);
          job.log("shouting");
          Files.writeString(
              job.output("out"),
              Files.readString(job.input(source)).toUpperCase(Locale.ROOT) + source);
        },
        request,
        "0");
    assertThat(drvs.read(request)).startsWith("QUIET");
    assertThat(Stores.pathInfo(store, drvs.output(request)).references()).containsExactly(text);
    assertThat(events).contains(new BuildEvent.LogLine(request.derivation(), "shouting"));
  }

  @Test
  void itsFailuresAreThoseOfABuild() {
    DerivedPath.Built request = drvs.script("a", "").builder("java:test").write();
    assertThatThrownBy(() -> buildWith(job -> job.output("dev"), request, "0"))
        .isInstanceOf(BuildException.class)
        .hasMessageContaining("no output 'dev'");
    assertThatThrownBy(() -> buildWith(_ -> {}, request, "0"))
        .hasMessageContaining("failed to produce");
    assertThatThrownBy(() -> buildWith(_ -> Thread.sleep(Duration.ofHours(1)), request, "1"))
        .hasMessageContaining("timed out");
    assertThat(store.isValid(drvs.output(request))).isFalse();
  }
}
