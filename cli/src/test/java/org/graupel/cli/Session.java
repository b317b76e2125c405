package org.graupel.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.ProcessEnvironment;
import org.graupel.cli.process.Terminal;

/** A working folder with its own home and store, in which tests run commands. */
final class Session {
  /** How a command ended. */
  record Result(int status, String out, String err) {
    /** The results of a command that must have succeeded. */
    String success() {
      assertThat(status).as(err).isZero();
      return out;
    }
  }

  final Path folder;
  final Map<String, String> environment = new HashMap<>();

  Session(Path temporary) throws IOException {
    folder = temporary.toRealPath();
    environment.put("HOME", folder.toString());
    environment.put("PATH", System.getenv("PATH"));
    environment.put("NIX_CONF_DIR", folder.toString());
    environment.put("NIX_USER_CONF_FILES", "");
    environment.put(
        "NIX_CONFIG",
        """
        experimental-features = nix-command flakes
        substituters =
        flake-registry =
        build-users-group =
        sandbox-paths = /bin /lib /lib64? /usr
        """);
    try (InputStream packages = Session.class.getResourceAsStream("/packages.nix")) {
      Files.copy(packages, folder.resolve("default.nix"));
    }
  }

  /** Splits a command line at spaces, except between single quotes. */
  static List<String> words(String line) {
    return Pattern.compile("'([^']*)'|\\S+")
        .matcher(line)
        .results()
        .map(word -> word.group(1) == null ? word.group() : word.group(1))
        .toList();
  }

  Result run(String line) {
    return run(line, "");
  }

  /** Runs a command in this JVM. */
  Result run(String line, String input) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    ProcessEnvironment process =
        new ProcessEnvironment(
            environment, folder, new ByteArrayInputStream(ByteStrings.encode(input)));
    int status = Main.run(words(line), process, new Terminal(out, err, environment));
    return new Result(
        status, ByteStrings.decode(out.toByteArray()), ByteStrings.decode(err.toByteArray()));
  }

  /** Starts a Bash script in the C locale, where {@code graupel} is a JVM of its own. */
  Process start(String script) throws IOException {
    Path launcher = Files.createDirectories(folder.resolve("launcher")).resolve("graupel");
    if (!Files.exists(launcher)) {
      Files.writeString(
          launcher,
          """
          #!/bin/bash
          exec "$JAVA" -XX:TieredStopAtLevel=1 -XX:+UseParallelGC --enable-native-access=ALL-UNNAMED \
            --sun-misc-unsafe-memory-access=allow ${AGENT:+"$AGENT"} org.graupel.cli.Main "$@"
          """);
      Files.setPosixFilePermissions(launcher, PosixFilePermissions.fromString("rwx------"));
    }
    ProcessBuilder shell = process(List.of("bash", "-c", script));
    shell
        .environment()
        .merge("PATH", launcher.getParent().toString(), (path, own) -> own + ":" + path);
    shell.environment().put("JAVA", System.getProperty("java.home") + "/bin/java");
    shell.environment().put("CLASSPATH", System.getProperty("java.class.path"));
    // Under bin/coverage, the lines that the child runs count too.
    ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
        .filter(flag -> flag.startsWith("-javaagent:"))
        .forEach(flag -> shell.environment().put("AGENT", flag));
    return shell.start();
  }

  /** Runs a command with the real Nix, or skips the test. */
  Result runReference(String line) throws IOException, InterruptedException {
    String reference = System.getenv("GRAUPEL_REFERENCE_NIX");
    assumeTrue(reference != null, "GRAUPEL_REFERENCE_NIX is not set");
    List<String> command = new ArrayList<>(words(line));
    command.addFirst(reference + "/" + (line.startsWith("nix-") ? command.removeFirst() : "nix"));
    ProcessBuilder nix = process(command);
    nix.environment().put("NIX_REMOTE", folder.resolve("reference").toString());
    return finish(nix.start());
  }

  /** Waits for a process whose messages fit in a pipe. */
  static Result finish(Process process) throws IOException, InterruptedException {
    process.getOutputStream().close();
    String out = ByteStrings.decode(process.getInputStream().readAllBytes());
    String err = ByteStrings.decode(process.getErrorStream().readAllBytes());
    return new Result(process.waitFor(), out, err);
  }

  private ProcessBuilder process(List<String> command) {
    ProcessBuilder process = new ProcessBuilder(command).directory(folder.toFile());
    process.environment().clear();
    process.environment().putAll(environment);
    return process;
  }
}
