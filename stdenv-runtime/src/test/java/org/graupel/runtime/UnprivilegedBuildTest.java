package org.graupel.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.graupel.store.BuildException;
import org.graupel.store.DerivedPath;
import org.graupel.store.internal.util.FileTrees;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Builds that leave permissions which only root could ignore. */
class UnprivilegedBuildTest extends BuildFixture {
  @Test
  void theTestsCannotIgnorePermissions() throws Exception {
    Path sealed = Files.createDirectory(folder.resolve("sealed"));
    FileTrees.seal(sealed, true);
    assertThat(Files.isWritable(sealed)).isFalse();
  }

  @ParameterizedTest
  @ValueSource(strings = {"disk", "memory://", "unconfined"})
  void aFixedOutputCanBeAFolder(String kind) throws Exception {
    if (kind.equals("unconfined")) {
      use("local?store=%1$s/store&state=%1$s/state".formatted(folder));
    } else if (!kind.equals("disk")) {
      use(kind);
    }
    Path tree = folder.resolve("tree");
    Files.writeString(Files.createDirectories(tree.resolve("sub")).resolve("x"), "x\n");
    String script = "mkdir -p $out/sub; echo %s > $out/sub/x; chmod 0 $out/sub/x $out/sub $out";
    String sandbox = Boolean.toString(!kind.equals("unconfined"));

    BuildException wrong =
        failure(
            drvs.script("tree", script.formatted("y")).fixedTree(tree).write(), "sandbox", sandbox);
    assertThat(wrong.kind()).isEqualTo(BuildException.Kind.HASH_MISMATCH);
    assertThat(wrong.commandStatus()).isEqualTo(102);

    DerivedPath.Built right = drvs.script("tree", script.formatted("x")).fixedTree(tree).write();
    try (LocalRealiser realiser = realiser("sandbox", sandbox)) {
      realiser.realise(List.of(right));
    }
    assertThat(store.realPath(drvs.output(right)).resolve("sub/x")).hasContent("x");
  }

  @Test
  void aFailedBuildIsKeptThoughItLockedItsFolders() throws Exception {
    Path kept = folder.resolve("kept");
    failure(
        drvs.script("locked", "echo left > note; chmod 500 /build /nix/store; exit 1").write(),
        "keep-failed",
        "true",
        "build-dir",
        kept.toString());
    assertThat(FileTrees.children(kept).getFirst().resolve("build/note")).hasContent("left");
  }
}
