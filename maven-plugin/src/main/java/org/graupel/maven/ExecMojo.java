package org.graupel.maven;

import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.Parameter;
import org.graupel.api.Evaluation;
import org.graupel.api.Graupel;
import org.graupel.api.Installable;
import org.graupel.api.NixPackage;
import org.graupel.api.Shell;
import org.graupel.api.Value;
import org.graupel.store.Nar;
import org.graupel.store.NarSource;
import org.jspecify.annotations.Nullable;

/** Runs a command in a Nix shell, in the project's folder. */
@Mojo(
    name = "exec",
    defaultPhase = LifecyclePhase.GENERATE_SOURCES,
    requiresProject = false,
    threadSafe = true)
public final class ExecMojo extends NixMojo {
  /** Bash commands, as nix-shell --run takes them. */
  @Parameter(property = "graupel.command")
  private @Nullable String command;

  /** In place of the command: a program and its arguments, none of which is read as shell code. */
  @Parameter(property = "graupel.words")
  private List<String> words = new ArrayList<>();

  /** Whether the shell leaves out most of Maven's environment, as with nix-shell --pure. */
  @Parameter(property = "graupel.pure")
  private boolean pure;

  /** The files and folders that the command reads. */
  @Parameter private List<File> inputs = new ArrayList<>();

  /**
   * Those that it writes. With them, it runs only if they, the inputs, the command or the shell
   * have changed.
   */
  @Parameter private List<File> outputs = new ArrayList<>();

  @Override
  Path defaultFile() {
    Path shell = folder().resolve("shell.nix");
    return Files.exists(shell) ? shell : super.defaultFile();
  }

  @Override
  void run(Graupel nix, Evaluation evaluation)
      throws IOException, InterruptedException, MojoFailureException {
    if ((command == null) == words.isEmpty()) {
      throw new MojoFailureException("give either graupel.command or graupel.words");
    }
    Value value = value(evaluation, Installable.Kind.SHELL);
    NixPackage derivation =
        value
            .asPackage()
            .orElseThrow(
                () ->
                    new IllegalArgumentException(
                        "a Nix shell must be a derivation, but is " + value));
    Path record = recordFile("exec " + command + words + outputs);
    if (!outputs.isEmpty()
        && Files.exists(record)
        && Files.readString(record).equals(state(derivation))) {
      getLog().info("The outputs are up to date");
      return;
    }
    Files.deleteIfExists(record);
    try (Shell shell = derivation.shell(new Shell.Options(pure, Set.of(), null))) {
      int status =
          await(
              command != null
                  ? shell.script(command)
                  : shell.processBuilder(
                      words.stream()
                          .map(word -> Objects.toString(word, ""))
                          .toArray(String[]::new)));
      if (status != 0) {
        throw new MojoFailureException(
            "'"
                + (command != null ? command : String.join(" ", words))
                + "' failed with exit code "
                + status);
      }
    }
    if (!outputs.isEmpty()) {
      Files.createDirectories(Objects.requireNonNull(record.getParent()));
      Files.writeString(record, state(derivation));
    }
  }

  private String state(NixPackage shell) {
    StringBuilder state = new StringBuilder(shell.derivationPath() + " " + pure);
    for (File file : Stream.concat(inputs.stream(), outputs.stream()).toList()) {
      state
          .append('\n')
          .append(file)
          .append(' ')
          .append(
              file.exists()
                  ? Nar.digest(NarSource.of(file.toPath(), Nar.Filter.ALL)).hash()
                  : "absent");
    }
    return state.toString();
  }

  private int await(ProcessBuilder builder) throws IOException, InterruptedException {
    Process process = builder.directory(folder().toFile()).redirectErrorStream(true).start();
    try (BufferedReader lines = process.inputReader()) {
      process.getOutputStream().close();
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        getLog().info(line);
      }
      return process.waitFor();
    } finally {
      process.descendants().forEach(ProcessHandle::destroy);
      process.destroy();
    }
  }
}
