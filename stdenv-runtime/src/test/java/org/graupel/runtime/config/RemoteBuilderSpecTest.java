package org.graupel.runtime.config;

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

class RemoteBuilderSpecTest {
  @Test
  void entriesComeFromTheSettingAndFromFiles(@TempDir Path folder) throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("machines"), "# none; here\nssh-ng://b x,y /key 4 2.5 kvm big QQ==\n");
    assertThat(RemoteBuilderSpec.parseAll("a - - 0; @" + file + "; @" + folder + "/absent", "own"))
        .containsExactly(
            new RemoteBuilderSpec("ssh://a", Set.of("own"), 0, 1, Set.of(), Set.of(), Map.of()),
            new RemoteBuilderSpec(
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
    RemoteBuilderSpec machine = RemoteBuilderSpec.parseAll("a x - 1 1 kvm big", "own").getFirst();
    assertThat(machine.suits("x", List.of("big", "kvm"))).isTrue();
    assertThat(machine.suits("x", List.of("kvm"))).isFalse();
    assertThat(machine.suits("x", List.of("big", "cuda"))).isFalse();
    assertThat(machine.suits("own", List.of("big"))).isFalse();
  }

  @Test
  void aFaultNamesItsColumn(@TempDir Path folder) throws IOException {
    assertThatThrownBy(() -> RemoteBuilderSpec.parseAll("a - - many", "own"))
        .hasMessageContaining("column 4 of 'a - - many'");
    Path file = Files.writeString(folder.resolve("loop"), "@" + folder + "/loop");
    assertThatThrownBy(() -> RemoteBuilderSpec.parseAll("@" + file, "own"))
        .hasMessageEndingWith("includes itself");
  }
}
