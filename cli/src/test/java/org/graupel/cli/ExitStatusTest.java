package org.graupel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(120)
class ExitStatusTest {
  @ParameterizedTest
  @CsvSource({
    "102, nix-build cases.nix -A wrongHash",
    "102, nix-build cases.nix -A failing -A wrongHash --keep-going",
    "1, build -f cases.nix wrongHash",
    "102, eval -f cases.nix imported",
    "102, eval -f cases.nix file",
    "102, eval -f cases.nix tree",
    "102, nix-instantiate --eval cases.nix -A file",
    "1, eval -f cases.nix thrown",
    "100, develop -f cases.nix needsFailing -c true",
  })
  void theStatusIsNixs(int status, String line, @TempDir Path folder) throws Exception {
    Session session = new Session(folder);
    Files.writeString(
        Files.createDirectory(session.folder.resolve("tree")).resolve("file"), "contents");
    Files.writeString(
        session.folder.resolve("cases.nix"),
        """
        with import ./. { };
        {
          inherit wrongHash failing;
          imported = import wrongHash;
          file = builtins.fetchurl { url = "file://${toString ./tree/file}"; sha256 = wrongHash.outputHash; };
          tree = builtins.fetchTree { type = "path"; path = toString ./tree; narHash = wrongHash.outputHash; };
          thrown = throw "hash mismatch in file downloaded from nowhere";
          needsFailing = derivation { inherit (failing) name system; inherit failing; builder = "/bin/bash"; };
        }
        """);
    Session.Result result = session.run(line);
    assertThat(result.status()).as(result.err()).isEqualTo(status);
    assertThat(session.runReference(line).status()).isEqualTo(status);
  }
}
