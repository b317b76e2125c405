package org.graupel.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MachineTest {
  @Test
  void entriesComeFromTheSettingAndFromFiles(@TempDir Path folder) throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("machines"), "# none; here\nssh-ng://b x,y /key 4 2.5 kvm big QQ==\n");
    assertThat(Machine.parseAll("a - - 0; @" + file + "; @" + folder + "/absent", "own"))
        .containsExactly(
            new Machine("ssh://a", Set.of("own"), 0, 1, Set.of(), Set.of(), Map.of()),
            new Machine(
                "ssh-ng://b",
                Set.of("x", "y"),
                4,
                2.5,
                Set.of("kvm", "big"),
                Set.of("big"),
                Map.of("ssh-key", "/key", "base64-ssh-public-host-key", "QQ==")));
  }

  @Test
  void aMachineTakesWhatAsksForItsMandatoryFeaturesAndNoMoreThanItHas() {
    Machine machine = Machine.parseAll("a x - 1 1 kvm big", "own").getFirst();
    assertThat(machine.suits("x", List.of("big", "kvm"))).isTrue();
    assertThat(machine.suits("x", List.of("kvm"))).isFalse();
    assertThat(machine.suits("x", List.of("big", "cuda"))).isFalse();
    assertThat(machine.suits("own", List.of("big"))).isFalse();
  }

  @Test
  void aFaultNamesItsColumn(@TempDir Path folder) throws IOException {
    assertThatThrownBy(() -> Machine.parseAll("a - - many", "own"))
        .hasMessageContaining("column 4 of 'a - - many'");
    Path file = Files.writeString(folder.resolve("loop"), "@" + folder + "/loop");
    assertThatThrownBy(() -> Machine.parseAll("@" + file, "own"))
        .hasMessageEndingWith("includes itself");
  }
}
