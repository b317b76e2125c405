package org.graupel.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.graupel.store.BuildEvent;
import org.graupel.store.BuildException;
import org.graupel.store.DerivedPath;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.nar.HashRewriter;
import org.graupel.store.internal.util.FileTrees;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LimitsAndChecksTest extends BuildFixture {
  @Test
  void aBuildEndsAtEachLimit() {
    BuildException late =
        failure(
            drvs.script("late", "while echo busy; do sleep 0.2; done").write(),
            "timeout",
            "1",
            "max-silent-time",
            "100");
    assertThat(late).hasMessageContainingAll("timed out after 1 seconds", "> busy");
    assertThat(late.commandStatus()).isEqualTo(101);
    assertThat(
            failure(drvs.script("mute", "exec sleep 600 >&- 2>&-").write(), "max-silent-time", "1"))
        .hasMessageContaining("of silence");
    assertThat(failure(drvs.script("loud", "yes").write(), "max-build-log-size", "10K").kind())
        .isEqualTo(BuildException.Kind.LOG_TOO_LARGE);
  }

  @Test
  void aFailedBuildsFolderIsKeptOnRequest() throws IOException {
    Path kept = folder.resolve("kept");
    BuildException failure =
        failure(
            drvs.script("a", "echo note > file; mkfifo pipe; exit 1").write(),
            "keep-failed",
            "true",
            "build-dir",
            kept.toString());
    Path build = FileTrees.children(kept).getFirst().resolve("build");
    assertThat(failure).hasMessageContaining("keeping build directory '" + build + "'");
    assertThat(build.resolve("file")).hasContent("note");
  }

  @Test
  void checkingBuildsAgainAndChangesNothing() throws Exception {
    DerivedPath.Built steady = drvs.script("steady", "echo $out > $out").write();
    DerivedPath.Built random =
        drvs.script("random", "cat /proc/sys/kernel/random/uuid > $out").write();
    assertThatThrownBy(() -> check(steady)).hasMessageContaining("checking is not possible");
    build(steady);
    String first = build(random);
    check(steady);
    assertThatThrownBy(() -> check(random))
        .cause()
        .isInstanceOfSatisfying(
            BuildException.class, failure -> assertThat(failure.commandStatus()).isEqualTo(104));
    assertThat(count(BuildEvent.Started.class)).isEqualTo(4);
    assertThat(drvs.read(random)).isEqualTo(first);
  }

  @Test
  void withoutTheSandboxABuildSeesTheHostAndLeavesNoProcess() throws Exception {
    use(
        "local://?store="
            + folder.toRealPath()
            + "/store&state="
            + folder
            + "/state&log="
            + folder
            + "/log");
    Path file = Files.writeString(folder.resolve("host"), "host\n");
    DerivedPath.Built request =
        drvs.script(
                "open",
                "sleep 987.2 & cat " + file + " > $out; echo $out ${HOME} ${USER-none} >> $out")
            .write();
    String contents = build(request, "sandbox", "false");
    assertThat(contents)
        .isEqualTo("host\n" + store.realPath(drvs.output(request)) + " /homeless-shelter none\n");
    assertThat(processesWith("sleep 987.2")).isEmpty();
    check(request, "sandbox", "false");
    assertThat(drvs.read(request)).isEqualTo(contents);

    DerivedPath.Built endless = drvs.script("endless", "touch $out; exec sleep 987.3").write();
    assertThat(failure(endless, "sandbox", "false", "timeout", "1").kind())
        .isEqualTo(BuildException.Kind.TIMED_OUT);
    assertThat(store.realPath(drvs.output(endless))).doesNotExist();
    assertThat(
            build(
                drvs.script("relaxed", "cp " + file + " $out").set("__noChroot", "1").write(),
                "sandbox",
                "relaxed"))
        .isEqualTo("host\n");
    assertThat(
            failure(drvs.script("confined", "cp " + file + " $out").write(), "sandbox", "relaxed"))
        .hasMessageContaining("No such file");
  }

  @Test
  void aHashIsRewrittenAcrossChunks() throws IOException {
    String old = "a".repeat(31) + "b";
    String text = ("x".repeat(1000) + old).repeat(3000);
    try (InputStream in =
        new HashRewriter(
            new ByteArrayInputStream(text.getBytes(UTF_8)), Map.of(old, "c".repeat(32)))) {
      assertThat(new String(in.readAllBytes(), UTF_8).equals(text.replace(old, "c".repeat(32))))
          .isTrue();
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void killingTheJvmEndsItsBuilds(boolean sandbox) throws Exception {
    String uri =
        "local://?store="
            + folder.toRealPath()
            + "/store&state="
            + folder
            + "/state&log="
            + folder
            + "/log";
    use(uri);
    StorePath derivation =
        drvs.script("endless", "sleep 987.4 & echo running; wait").write().derivation();
    Process jvm =
        new ProcessBuilder(
                System.getProperty("java.home") + "/bin/java",
                "-XX:TieredStopAtLevel=1",
                "--enable-native-access=ALL-UNNAMED",
                "-cp",
                System.getProperty("java.class.path"),
                Victim.class.getName(),
                uri,
                derivation.toString(),
                Boolean.toString(sandbox))
            .start();
    assertThat(jvm.inputReader(UTF_8).lines().anyMatch(line -> line.contains("line=running")))
        .isTrue();
    assertThat(processesWith("sleep 987.4")).isNotEmpty();
    jvm.destroyForcibly().waitFor();
    while (!processesWith("sleep 987.4").isEmpty()) {
      Thread.sleep(10);
    }
  }

  static final class Victim {
    static void main(String[] args) throws InterruptedException {
      new LocalRealiser(
              Stores.open(args[0]), Derivations.settings("sandbox", args[2]), System.out::println)
          .realise(List.of(new DerivedPath.Built(StorePath.parse(args[1]), Set.of())));
    }
  }

  private void check(DerivedPath.Built request, String... settings) throws Exception {
    try (LocalRealiser realiser = realiser(settings)) {
      realiser.checkAsync(List.of(request), events::add).get();
    }
  }
}
