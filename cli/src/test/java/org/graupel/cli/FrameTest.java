package org.graupel.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Usage;
import org.graupel.cli.process.ProcessEnvironment;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class FrameTest {
  private Session session;

  @BeforeEach
  void open(@TempDir Path folder) throws IOException {
    session = new Session(folder);
  }

  @ParameterizedTest
  @EnumSource(Commands.class)
  void everyCommandHasHelpWithExamples(Commands command) {
    String help = session.run(command.title().replace("graupel ", "") + " --help").success();
    assertThat(help).startsWith("Usage: " + command.title()).contains("Examples:\n  ", "--store");
    assertThat(help.lines()).allMatch(line -> line.length() <= 100);
  }

  @ParameterizedTest
  @EnumSource(Commands.class)
  void theFlagsOfEveryExampleAreKnown(Commands command) {
    Usage usage = command.load().usage();
    List<String> calls =
        usage.examples().lines().filter(line -> line.startsWith(command.title() + " ")).toList();
    assertThat(calls).isNotEmpty();
    for (String call : calls) {
      List<String> words =
          Session.words(call.substring(command.title().length()).split(" (&&|[|<>]) ", -1)[0]);
      ProcessEnvironment process =
          new ProcessEnvironment(
              session.environment, session.folder, InputStream.nullInputStream());
      assertThatCode(() -> Arguments.parse(usage, command.load().words(words, process)))
          .as(call)
          .doesNotThrowAnyException();
    }
  }

  @Test
  void everyFlagOfNixIsTakenOrRefusedByName() throws Exception {
    Files.writeString(
        session.folder.resolve("cli.json"), session.runReference("__dump-cli").success());
    Files.writeString(
        session.folder.resolve("flags.nix"),
"""
with builtins;
let
  below = path: node:
    map (flag: "${path}--${flag}") (attrNames node.flags)
    ++ concatMap (name: below "${path}${name} " node.commands.${name}) (attrNames (node.commands or { }));
in concatStringsSep "\\n" (below "" (fromJSON (readFile ./cli.json)).args)
""");
    List<String> lines =
        session
            .run("eval --raw -f flags.nix")
            .success()
            .replace("env shell", "shell")
            .lines()
            .toList();
    assertThat(lines).contains("build --rebuild");
    assertThat(lines)
        .filteredOn(
            line -> {
              String name = line.substring(0, line.indexOf("--")).strip();
              boolean ours =
                  name.isEmpty() || name.equals("store sign") || Commands.find(name).isPresent();
              // A flag takes two values at most, so this only asks for help.
              return ours
                  && !line.endsWith("--command")
                  && session
                      .run((name.isEmpty() ? "eval " : "") + line + " --help --help --help")
                      .err()
                      .contains("unrecognised flag");
            })
        .isEmpty();
  }

  @Test
  void flagsMayComeBeforeTheCommand() {
    assertThat(
            session
                .run("--extra-experimental-features pipe-operators eval --expr '1 |> (x: x)'")
                .success())
        .isEqualTo("1\n");
  }

  @Test
  void theVersionEndsWithThatOfNix() {
    assertThat(session.run("nix-build --version").success())
        .matches("nix-build .* 2\\.34\\.\\d+\n");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          biuld                       | did you mean 'build'?
          -v                          | no command given
          upgrade-nix                 | does not support Nix's command 'upgrade-nix'
          store verfiy --no-trust     | did you mean 'store verify'?
          develop --redirect          | does not support Nix's flag '--redirect'
          nix-build --no-out-lnk      | Try 'nix-build --help'
          flake                       | must be followed by one of: lock
          build .#hello               | not part of a flake
          eval --expr 1 --file .      | mutually exclusive
          eval --expr 1 --cores x     | invalid value 'x'
          eval --file absent.nix      | absent.nix
          eval --expr 1 --store no:// | scheme 'no'
          """)
  void misuseEndsWithAnErrorAndStatusOne(String line, String phrase) {
    Session.Result result = session.run(line);
    assertThat(result.status()).isEqualTo(1);
    assertThat(result.out()).isEmpty();
    assertThat(result.err()).startsWith("error:").contains(phrase).doesNotContain("\033", "\tat ");
  }

  @Test
  void aSettingThatOnlyTunesNixWarnsAsAFlagOnly() {
    session.environment.put("NIX_CONFIG", "sandbox-fallback = true");
    assertThat(session.run("eval --expr 1 --option substituters ''").err()).isEmpty();
    assertThat(session.run("eval --expr 1 --sandbox-fallback").err())
        .contains("warning:", "'sandbox-fallback'");
  }

  @Test
  void aSettingThatWouldChangeResultsWarnsWhereItWouldTakeEffect() {
    session.environment.put("NIX_CONFIG", "min-free = 5\npre-build-hook = /bin/true");
    assertThat(session.run("eval --expr 1").err())
        .containsOnlyOnce("'min-free'")
        .doesNotContain("pre-build-hook");
  }

  @Test
  void infoNamesTheDefaultStoreInTheDataFolder() {
    session.environment.put("XDG_DATA_HOME", session.folder + "/data");
    assertThat(session.run("info --json").success())
        .contains("\"jit\":false", "\"jdk\":\"" + System.getProperty("java.home") + "\"")
        .contains(session.folder + "/data/graupel/root");
  }
}
