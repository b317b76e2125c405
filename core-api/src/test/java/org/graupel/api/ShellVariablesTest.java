package org.graupel.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.Stores;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** {@link Shell#variables}, which runs a derivation's setup and reads what it exports. */
@EnabledOnOs(OS.LINUX)
@Timeout(120)
class ShellVariablesTest {
  private static Map<String, String> variables(String hook) throws InterruptedException {
    String code =
        """
        shellHook: (import <graupel> { }).mkShellNoCC { colour = "red"; inherit shellHook; }
        """;
    try (Store store = Stores.open("memory://");
        Graupel nix = Graupel.open(store, Nix.open().build());
        Evaluation evaluation = nix.evaluation();
        Shell shell =
            evaluation
                .expression(code)
                .call(hook)
                .asPackage()
                .orElseThrow()
                .shell(Shell.Options.DEFAULT)) {
      return shell.variables();
    }
  }

  @Test
  void theHooksExportsArriveWithTheirLineBreaksAndEqualsSigns() throws Exception {
    assertThat(variables("echo noise; export made=\"$colour=1\n2\"; hidden=1"))
        .containsEntry("colour", "red")
        .containsEntry("made", "red=1\n2")
        .doesNotContainKey("hidden");
  }

  @Test
  void aHookThatExitsIsReportedWithItsOutput() {
    assertThatThrownBy(() -> variables("echo no licence; exit 7"))
        .isInstanceOf(StoreException.class)
        .hasMessageContainingAll("7", "no licence");
  }
}
