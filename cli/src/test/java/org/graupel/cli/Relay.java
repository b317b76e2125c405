package org.graupel.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.Stream;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.ProcessEnvironment;
import org.graupel.cli.process.Terminal;

/** Runs a script whose Graupel commands come back to this JVM, which spares a start for each. */
final class Relay {
  private static final String LAUNCHER =
      """
      #!/bin/bash
      [[ ${0##*/} != nix-* ]] || set -- "${0##*/}" "$@"
      printf '%s\\0' "$PWD" "$@" >"$RELAY/words"
      cat >"$RELAY/in"
      echo >&4
      read -r status <&3
      cat "$RELAY/err" >&2
      cat "$RELAY/out"
      exit "$status"
      """;

  private Relay() {}

  /** Gives the folder the launchers of a checkout. */
  static void install(Path folder) throws IOException {
    Path compat = Files.createDirectories(folder.resolve("bin/compat"));
    executable(folder.resolve("bin/graupel"), LAUNCHER);
    try (Stream<Path> links = Files.list(Path.of("../bin/compat"))) {
      for (Path link : links.toList()) {
        Files.copy(link, compat.resolve(link.getFileName()), NOFOLLOW_LINKS);
      }
    }
  }

  /** Returns all that a script wrote. It runs in a folder with launchers, and must succeed. */
  static String run(Session session, Path folder, String script)
      throws IOException, InterruptedException {
    Path relay = Files.createDirectories(session.folder.resolve("relay"));
    executable(
        relay.resolve("script"),
        script.startsWith("#!") ? script : "#!/bin/bash\nset -eo pipefail\n" + script);
    Process shell =
        session.start(
            """
        export RELAY=$PWD/relay
        cd %s
        PATH=$PWD/bin:$PWD/bin/compat:$PATH "$RELAY/script" 3<&0 4>&1 </dev/null &>"$RELAY/log"
        """
                .formatted(ByteStrings.quoted(folder.toString())));
    try (BufferedReader calls = shell.inputReader(UTF_8);
        Writer answers = shell.outputWriter(UTF_8)) {
      while (calls.readLine() != null) {
        List<String> words = List.of(Files.readString(relay.resolve("words")).split("\0", -1));
        try (InputStream in = Files.newInputStream(relay.resolve("in"));
            OutputStream out = Files.newOutputStream(relay.resolve("out"));
            OutputStream err = Files.newOutputStream(relay.resolve("err"))) {
          ProcessEnvironment process =
              new ProcessEnvironment(session.environment, Path.of(words.getFirst()), in);
          answers.write(
              Main.run(
                      words.subList(1, words.size() - 1),
                      process,
                      new Terminal(out, err, session.environment))
                  + "\n");
        }
        answers.flush();
      }
    }
    int status = shell.waitFor();
    String log = ByteStrings.decode(Files.readAllBytes(relay.resolve("log")));
    return new Session.Result(status, log, script + log).success();
  }

  private static void executable(Path file, String text) throws IOException {
    Files.setPosixFilePermissions(
        Files.writeString(file, text), PosixFilePermissions.fromString("rwx------"));
  }
}
