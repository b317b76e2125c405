package org.graupel.fetchers.local;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.graupel.store.StoreException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@EnabledOnOs(OS.LINUX)
@Timeout(60)
class WorkTreeWriterTest {
  @TempDir Path folder;

  private Map<String, String> environment() {
    return Map.of("HOME", folder.toString(), "HGUSER", "a");
  }

  private String hg(String... arguments) throws Exception {
    List<String> command = new ArrayList<>(List.of("hg"));
    command.addAll(List.of(arguments));
    return HostCommand.run(command, folder, environment(), "").orElseThrow().output();
  }

  @Test
  void mercurialCommitsOnlyTheNamedFileWithTheMessageAsText() throws Exception {
    hg("init");
    Files.writeString(folder.resolve("other"), "");
    hg("add", "other");
    WorkTreeWriter.replace(folder.resolve("flake.lock"), "{}".getBytes(UTF_8));

    new WorkTreeWriter(folder, environment()).track("hg", "flake.lock", "--amend $(id)");

    assertThat(hg("log", "--template", "{desc}: {files}")).isEqualTo("--amend $(id): flake.lock");
  }

  @Test
  void aFailureOfVersionControlNamesTheFileAndTheTree() {
    assertThatThrownBy(
            () -> new WorkTreeWriter(folder, environment()).track("hg", "flake.lock", null))
        .isInstanceOf(StoreException.class)
        .hasMessageContainingAll("cannot add 'flake.lock' in '" + folder + "'", "no repository");
  }

  @Test
  void aFailedReplacementLeavesNoTemporaryFile() throws IOException {
    Path taken = Files.createDirectories(folder.resolve("flake.lock/inside")).getParent();
    assertThatThrownBy(() -> WorkTreeWriter.replace(taken, new byte[1]))
        .hasMessageStartingWith("writing '" + taken + "'");
    assertThat(folder.toFile().list()).containsExactly("flake.lock");
  }
}
