package org.graupel.api;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.graupel.store.BuildException;
import org.graupel.store.Store;
import org.graupel.store.Stores;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The library prints nothing by itself. */
@EnabledOnOs(OS.LINUX)
class SilenceTest {
  /** Traces and warns. Given a store, it fails a build that writes to both of its streams. */
  static final class Noisy {
    public static void main(String[] arguments) throws InterruptedException {
      try (Store store = Stores.open(arguments.length == 0 ? "memory://" : arguments[0]);
          Graupel engine = Graupel.open(store);
          Evaluation evaluation = engine.evaluation()) {
        Value derivation =
            evaluation.expression(
                """
                with import <graupel> { };
                builtins.trace "a" (builtins.warn "b" (runCommand "c" { } "echo d; echo e >&2; exit 7"))
                """);
        System.out.println(derivation.get("outPath").context().size());
        if (arguments.length > 0) {
          derivation.build();
        }
      } catch (BuildException e) {
        System.out.println(e.exitCode().orElseThrow() + " " + e.logTail());
      }
    }

    private Noisy() {}
  }

  @Test
  void evaluatingInMemoryNeedsNoFlag() throws Exception {
    assertThat(Jvm.run(List.of(), Noisy.class)).containsExactly("1");
  }

  @Test
  void buildingOnDiskNeedsOnlyNativeAccess(@TempDir Path folder) throws Exception {
    assertThat(
            Jvm.run(List.of("--enable-native-access=ALL-UNNAMED"), Noisy.class, folder.toString()))
        .containsExactly("1", "7 [d, e]");
  }
}
