package org.graupel.runtime;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.graupel.runtime.config.BuildSettings;
import org.graupel.runtime.goal.BuildDirectory;
import org.graupel.runtime.sandbox.Sandbox;
import org.graupel.runtime.sandbox.SandboxShell;
import org.graupel.runtime.sandbox.SandboxStatus;
import org.graupel.store.Bytes;
import org.graupel.store.DerivedPath;
import org.graupel.store.StoreDirectory;
import org.graupel.store.internal.util.FileTrees;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The sandbox on hosts with another shell, an older bubblewrap, or a store of their own. */
class OtherHostsTest extends BuildFixture {
  @Test
  void theShellTakesWhatBusyBoxTakes() throws Exception {
    String script =
        """
        echo v=a.b >f; source ./f; [ "$v" == a.b ]; [[ -n $v ]]; set -o pipefail
        function show { echo "$@"; }
        { show "${v//./_}" "${v:2:1}" $'\\x41' 'a\\tb'; echo -e 'c\\x44'; } &>$out
        """;
    assertThat(build(drvs.script("ash", script).write(), "sandbox-paths", ""))
        .isEqualTo("a_b b A a\\tb\ncD\n");
  }

  @Test
  void aDynamicShellNeedsNeitherTheHostsFoldersNorTheBuildsLibraries() throws Exception {
    Path work = Files.createDirectory(folder.resolve("work"));
    BuildDirectory.prepareBuild(work);
    for (String name : List.of("libc.so.6", "libtinfo.so.6")) {
      Files.writeString(work.resolve("build/" + name), "not a library");
    }
    Sandbox sandbox = new Sandbox(BuildSettings.defaults(), work, StoreDirectory.DEFAULT);
    SandboxShell.of(Path.of("/bin/bash")).orElseThrow().addTo(sandbox);
    String script =
        sandbox.script(
            Stream.of("/bin/sh", "-c", "echo $LD_LIBRARY_PATH /*").map(Bytes::utf8).toList(),
            Map.of(Bytes.utf8("LD_LIBRARY_PATH"), Bytes.utf8("/build")),
            false);
    Process process =
        Sandbox.launcher(Files.writeString(work.resolve("start"), script, ISO_8859_1)).start();
    assertThat(process.getInputStream()).hasContent("/build /bin /build /dev /etc /nix /proc /tmp");
    assertThat(process.waitFor()).isZero();
  }

  @Test
  void aScriptOrADamagedProgramIsNoShell() throws Exception {
    byte[] start = Arrays.copyOf(Files.readAllBytes(Path.of("/bin/bash")), 100);
    assertThat(SandboxShell.of(Files.write(folder.resolve("cut"), start))).isEmpty();
    assertThat(SandboxShell.of(Files.writeString(folder.resolve("script"), "#!/bin/sh\n")))
        .isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"nix", "nix/store", "nix/store/tool", "nix/store/tool/file"})
  void hostPathsInTheStoreDirectoryAreVisibleAndReadOnly(String asked) throws Exception {
    Path file =
        Files.writeString(
            Files.createDirectories(folder.resolve("nix/store/tool")).resolve("file"), "host's");
    use("local?root=%1$s/other&store=%1$s/nix/store".formatted(folder));
    DerivedPath.Built request =
        drvs.script("look", "touch %1$s || cat %1$s > $out".formatted(file)).write();
    assertThat(build(request, "extra-sandbox-paths", folder.resolve(asked).toString()))
        .isEqualTo("host's");
    assertThat(FileTrees.children(folder.resolve("nix/store"))).hasSize(1);
  }

  @Test
  void bubblewrap04IsEnoughAndNoVariableLeaks() throws Exception {
    String old =
        bubblewrapWithout("clearenv|perms|chmod|size|disable-userns|argv0|overlay-src|bind-fd");
    assertThat(SandboxStatus.probe(Derivations.settings("bubblewrap", old)).available()).isTrue();
    String script =
        "tr '\\0' '\\n' </proc/1/environ >all; grep -E '^(PATH|OLDPWD|SHLVL|_)=' all > $out";
    assertThat(build(drvs.script("old", script).write(), "bubblewrap", old))
        .isEqualTo("PATH=/bin\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"json-status-fd", "seccomp", "remount-ro", "unsetenv"})
  void theProbeFailsWhereBuildsWould(String flag) throws Exception {
    SandboxStatus status =
        SandboxStatus.probe(Derivations.settings("bubblewrap", bubblewrapWithout(flag)));
    assertThat(status.available()).isFalse();
    assertThat(status.detail()).contains("Unknown option");
  }

  private String bubblewrapWithout(String flags) throws Exception {
    Path program =
        Files.writeString(
            folder.resolve("bwrap"),
            """
            #!/bin/sh
            if [ "$1" = --args ] && grep -Eqzx -e '--(%s)' /proc/self/fd/$2; then
              echo 'bwrap: Unknown option' >&2; exit 1
            fi
            exec bwrap "$@"
            """
                .formatted(flags));
    FileTrees.seal(program, true);
    return program.toString();
  }
}
