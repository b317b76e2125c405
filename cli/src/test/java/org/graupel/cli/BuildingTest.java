package org.graupel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BuildingTest {
  private Session session;

  @BeforeEach
  void open(@TempDir Path folder) throws IOException {
    session = new Session(folder);
  }

  @Test
  void nixBuildLinksResultsThatCanBeFollowedAndBuildsOnce() {
    String line = "nix-build -A plain -A split.dev --argstr greeting hi";
    Session.Result first = session.run(line);
    assertThat(first.success()).matches("/nix/store/\\w+-plain-1.0\n/nix/store/\\w+-split-dev\n");
    assertThat(first.err()).contains("these 2 derivations will be built:", "\nmaking\n");
    assertThat(session.folder.resolve("result")).isSymbolicLink().hasContent("hi");
    assertThat(session.folder.resolve("result-2-dev")).hasContent("b");
    assertThat(session.run(line)).isEqualTo(new Session.Result(0, first.out(), ""));
  }

  @Test
  void buildNumbersItsLinksAndShowsLogsOnlyWhenAsked() {
    assertThat(session.run("build -f . split plain -o link").err()).doesNotContain("making");
    assertThat(session.folder.resolve("link-dev")).hasContent("b");
    assertThat(session.folder.resolve("link-1")).hasContent("hello");
    assertThat(session.run("build -L -f . plain --argstr greeting new").err())
        .contains("plain> making\n");
  }

  @Test
  void anInstantiatedDerivationIsBuiltByItsPath() {
    String derivation = session.run("nix-instantiate -A split").success().strip();
    assertThat(session.run("nix-build " + derivation + "!dev").success()).endsWith("-split-dev\n");
    assertThat(session.run("build --print-out-paths " + derivation + "^out").success())
        .endsWith("-split\n");
    assertThat(session.run("build --print-out-paths ./result").success()).endsWith("-split\n");
  }

  @Test
  void aDryRunBuildsNothing() {
    assertThat(session.run("nix-build --dry-run -A failing").err()).contains("will be built");
    assertThat(session.folder.resolve("result")).doesNotExist();
  }

  @Test
  void aFileInTheWayOfTheLinkIsKept() throws IOException {
    Files.writeString(session.folder.resolve("result"), "mine");
    assertThat(session.run("nix-build -A plain").err()).contains("already exists");
    assertThat(session.folder.resolve("result")).hasContent("mine");
  }

  @Test
  void keepGoingReportsEveryFailure() {
    Session.Result result = session.run("nix-build -k -A failing -A wrongHash");
    assertThat(result.status()).isGreaterThanOrEqualTo(100);
    assertThat(result.err()).contains("exit code 3", "hash mismatch");
  }
}
