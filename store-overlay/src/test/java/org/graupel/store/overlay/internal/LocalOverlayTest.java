package org.graupel.store.overlay.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.PrintWriter;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Map;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.Stores;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.launcher.EngineFilter;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;
import org.junit.platform.launcher.listeners.SummaryGeneratingListener;
import org.junit.platform.launcher.listeners.TestExecutionSummary;

@EnabledOnOs(OS.LINUX)
@Timeout(300)
class LocalOverlayTest {
  @TempDir Path folder;

  /** A JVM cannot enter a mount namespace, so another one runs {@link OnAMount} inside. */
  @Test
  void theTestsOnARealMountPass() throws Exception {
    assumeTrue(
        new ProcessBuilder("unshare", "-Urm", "true").start().waitFor() == 0,
        "user namespaces are not available");
    // OverlayFS takes a tmpfs as its upper layer, whatever the temporary folder is on.
    ProcessBuilder jvm =
        new ProcessBuilder(
            "unshare",
            "-Urm",
            "sh",
            "-ec",
            "mount -t tmpfs tmpfs \"$0\"; exec \"$@\"",
            folder.toString(),
            System.getProperty("java.home") + "/bin/java",
            "-XX:TieredStopAtLevel=1",
            "-XX:-UsePerfData",
            "--enable-native-access=ALL-UNNAMED",
            "-Djava.io.tmpdir=" + folder,
            "-cp",
            System.getProperty("java.class.path"),
            Inside.class.getName());
    // Under bin/coverage, the lines that the child runs count too.
    ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
        .filter(flag -> flag.startsWith("-javaagent:"))
        .forEach(flag -> jvm.command().add(jvm.command().indexOf("-cp"), flag));
    assertThat(Fixtures.run(jvm)).containsPattern("[1-9]\\d+ tests successful");
  }

  static final class Inside {
    static void main() {
      SummaryGeneratingListener listener = new SummaryGeneratingListener();
      LauncherFactory.create()
          .execute(
              LauncherDiscoveryRequestBuilder.request()
                  .selectors(DiscoverySelectors.selectClass(OnAMount.class))
                  .filters(EngineFilter.includeEngines("junit-jupiter"))
                  .build(),
              listener);
      TestExecutionSummary summary = listener.getSummary();
      PrintWriter out = new PrintWriter(System.out, true, StandardCharsets.UTF_8);
      summary.printFailuresTo(out, 12);
      summary.printTo(out);
      System.exit(summary.getTotalFailureCount() == 0 ? 0 : 1);
    }
  }

  @Test
  void badParametersAreExplainedBeforeAnythingIsCreated() {
    try (Store lower = Stores.open(folder + "/lower")) {
      Stores.add(lower, Fixtures.text("a"));
    }
    String uri = "local-overlay://" + folder + "/merged?lower-store=";
    String lower = folder + "/lower";
    String upper = "&upper-layer=" + folder + "/upper";
    Map<String, String> faults =
        Map.of(
            lower,
            "needs the parameter 'upper-layer'",
            lower + "&upper-layer=up",
            "'upper-layer' is not an absolute path",
            lower + upper,
            "mount -t overlay overlay -o lowerdir=" + lower + "/nix/store,",
            lower + upper + "&check-mount=maybe",
            "invalid value 'maybe'",
            lower + "&upper-layer=" + lower + "/nix/store",
            "the folder of its lower store",
            lower + "%3Fstore=/other" + upper,
            "over one of '/other'",
            "memory://" + upper,
            "has no folder on disk",
            "dummy://" + upper,
            "has no folder on disk",
            folder + "/none" + upper,
            "does not exist");
    faults.forEach(
        (rest, phrase) ->
            assertThatThrownBy(() -> Stores.open(uri + rest))
                .isInstanceOf(StoreException.class)
                .hasMessageContaining(phrase));
    assertThat(folder.resolve("merged")).doesNotExist();
  }

  @Test
  void aFailingHookIsReportedWithWhatItSaid() {
    assertThatThrownBy(new RemountHook(Path.of("/bin/ls"), folder.resolve("none"), _ -> {})::run)
        .hasMessageContainingAll("remount hook '/bin/ls'", "exit code", "none");
    assertThatThrownBy(new RemountHook(folder.resolve("none"), folder, _ -> {})::run)
        .isInstanceOf(StoreException.class)
        .hasMessageContaining("remount hook");
  }

  @Test
  void withoutAHookTheHostIsWarned() {
    StringBuilder heard = new StringBuilder();
    new RemountHook(null, Path.of("/merged"), heard::append).run();
    assertThat(heard).startsWith("'/merged' needs remounting");
  }
}
