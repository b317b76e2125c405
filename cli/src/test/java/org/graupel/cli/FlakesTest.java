package org.graupel.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** Flakes on the command line, beside the real Nix. */
class FlakesTest {
  /** Ends at the third level, since inputs may follow the top. */
  private static final String SHOW_ALL =
      """
      'let show = depth: flake: removeAttrs flake [ "all" "outputs" "outPath" ] // {
        path = flake.outPath;
        sourceInfo = builtins.attrValues flake.sourceInfo;
        inputs = if depth == 0 then null else builtins.mapAttrs (_: show (depth - 1)) flake.inputs or { };
      }; in show 3'""";

  private record Outcome(String step, Session.Result result, Map<String, String> lockFiles) {}

  @TempDir Path temporary;

  @TestFactory
  Stream<DynamicTest> eachStepEndsAsWithTheRealNix() throws Exception {
    List<Outcome> expected = takeSteps(true);
    List<Outcome> actual = takeSteps(false);
    return IntStream.range(0, expected.size())
        .mapToObj(
            i ->
                dynamicTest(expected.get(i).step(), () -> compare(expected.get(i), actual.get(i))));
  }

  private static void compare(Outcome expected, Outcome actual) {
    String step = expected.step();
    String messages = step + "\n" + actual.result().err() + "\nNix:\n" + expected.result().err();
    int status = step.startsWith("!") ? 1 : 0;
    assertThat(Math.min(1, expected.result().status())).as(messages).isEqualTo(status);
    assertThat(actual.result().status()).as(messages).isEqualTo(expected.result().status());
    assertThat(actual.result().out())
        .as(messages)
        .isEqualTo(expected.result().out().replaceAll("\033\\[[0-9;]*m", ""));
    assertThat(actual.lockFiles()).as(messages).containsExactlyEntriesOf(expected.lockFiles());
    if (step.startsWith("=")) {
      assertThat(actual.result().err()).as(step).isEqualTo(expected.result().err());
    } else if (step.startsWith("!")) {
      assertThat(actual.result().err())
          .contains(step.substring(step.indexOf(" -> ") + 4))
          .doesNotContain("internal error");
    }
  }

  /** Both sides work at one path, since lock files name it. */
  private List<Outcome> takeSteps(boolean reference) throws Exception {
    Session session = open(Files.createDirectory(temporary.resolve("work")));
    List<Outcome> outcomes = new ArrayList<>();
    for (String step : resource("flakes.txt").lines().toList()) {
      String line = step.replace("HERE", session.folder.toString());
      if (line.startsWith("$")) {
        shell(session, line.substring(1));
      } else if (!line.isBlank() && !line.startsWith("#")) {
        String command = line.replaceAll("^[!=] | -> .*", "").replace("ALL", SHOW_ALL);
        Session.Result result = reference ? session.runReference(command) : session.run(command);
        outcomes.add(new Outcome(step, result, lockFiles(session)));
      }
    }
    Files.move(session.folder, temporary.resolve("done-" + reference));
    return outcomes;
  }

  private static Session open(Path folder) throws IOException {
    Session session = new Session(folder);
    session.environment.put("TZ", "UTC");
    for (String role : List.of("GIT_AUTHOR_", "GIT_COMMITTER_")) {
      session.environment.put(role + "NAME", "test");
      session.environment.put(role + "EMAIL", "test@example.org");
      session.environment.put(role + "DATE", "1700000000 +0000");
    }
    return session;
  }

  private static Map<String, String> lockFiles(Session session) throws IOException {
    Map<String, String> contents = new TreeMap<>();
    try (Stream<Path> files = Files.walk(session.folder, 3)) {
      for (Path file : files.toList()) {
        if (file.endsWith("flake.lock") || file.endsWith("elsewhere.lock")) {
          contents.put(file.toString(), Files.readString(file));
        }
      }
    }
    return contents;
  }

  private static String shell(Session session, String commands) throws Exception {
    return Session.finish(session.start(resource("flakes.sh") + commands)).success();
  }

  private static String resource(String name) throws IOException {
    try (InputStream in = FlakesTest.class.getResourceAsStream("/" + name)) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  @Test
  void programsAndShellsComeFromAFlakeWithNoFeatureEnabled() throws Exception {
    Session session = open(temporary);
    session.environment.merge("NIX_CONFIG", "experimental-features =\n", String::concat);
    shell(session, "repo full '' \"$everything\"");

    assertThat(session.run("run ./full -- a").success()).isEqualTo("tool a\n");
    assertThat(session.run("run ./full#hello b").success()).isEqualTo("tool b\n");
    assertThat(session.run("shell ./full -c tool --help -c").success())
        .isEqualTo("tool --help -c\n");
    assertThat(session.run("shell --file . tool -s NOTE n --command tool").out()).isEqualTo("[n]");
    assertThat(session.run("develop ./full -c sh -c 'echo $NOTE $out $0' $HOME").success())
        .isEqualTo("hook\nnote " + session.folder + "/outputs/out $HOME\n");
    assertThat(session.run("develop ./full", "echo $NOTE").success()).isEqualTo("hook\nnote\n");
    assertThat(session.run("develop --file . shell -c tool x").status()).isEqualTo(7);
    assertThat(session.run("develop --file . shell --build").success())
        .isEqualTo("hook\nbuilding\n");
    assertThat(
            session.run("develop --file . shell --phase build -s buildPhase 'echo own'").success())
        .isEqualTo("hook\nown\n");
    assertThat(session.run("develop ./full -c absent").status()).isEqualTo(127);
  }

  @Test
  void aNewLockFileIsMadeKnownToGitButNotStaged() throws Exception {
    Session session = open(temporary);
    shell(session, "flake top/sub ''; repo top 'inputs.sub.url = \"./sub\";'");
    session.run("flake lock ./top").success();
    assertThat(shell(session, "git -C top status --porcelain")).isEqualTo(" A flake.lock\n");
  }

  /** Nix looks for such an input in the wrong flake. */
  @Test
  void aRelativeOverrideInADependencyStaysRelativeToIt() throws Exception {
    Session session = open(temporary);
    shell(
        session,
        """
        flake dep/a 'inputs.b.url = "./absent";' 'b = inputs.b.name;'; flake dep/b ''
        flake dep 'inputs.a.url = "./a"; inputs.a.inputs.b.url = "./b";' 'inherit (inputs.a) b;'
        flake top "inputs.dep.url = \\"path:$PWD/dep\\";" 'inherit (inputs.dep) b;'
        """);
    session.run("flake lock ./dep").success();
    assertThat(session.run("eval --raw ./top#b").success()).isEqualTo("dep/b");
    assertThat(session.run("eval --raw ./top#b --no-update-lock-file").success())
        .isEqualTo("dep/b");
  }
}
