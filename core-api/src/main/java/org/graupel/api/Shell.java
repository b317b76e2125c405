package org.graupel.api;

import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.graupel.runtime.shell.DerivationShell;
import org.graupel.store.StorePath;
import org.jspecify.annotations.Nullable;

/**
 * The environment of a derivation, as {@code nix-shell} gives it: its variables, its {@code
 * $stdenv/setup} and its {@code shellHook}. Programs in it run on the host, unconfined, and see the
 * store at its logical directory. They inherit the {@linkplain Configuration.Builder#environment
 * configuration's variables}. Close it once they have ended. Thread-safe.
 */
public final class Shell implements AutoCloseable {
  /**
   * How to set a shell up. Immutable.
   *
   * @param pure whether to inherit only the variables of the user's session, and those to {@code
   *     keep}
   * @param bash a valid path with {@code bin/bash}, or null for the host's; {@code NIX_BUILD_SHELL}
   *     overrides both
   */
  public record Options(boolean pure, Set<String> keep, @Nullable StorePath bash) {
    public static final Options DEFAULT = new Options(false, Set.of(), null);

    public Options {
      keep = Set.copyOf(keep);
    }
  }

  private final DerivationShell shell;
  private final Path workingDirectory;

  Shell(DerivationShell shell, Path workingDirectory) {
    this.shell = shell;
    this.workingDirectory =
        workingDirectory.getFileSystem().equals(FileSystems.getDefault())
            ? workingDirectory
            : Path.of("").toAbsolutePath();
  }

  /**
   * Runs the setup and the hook, and returns the variables that they export.
   *
   * @throws org.graupel.store.StoreException with what they printed, if they end the shell
   */
  public Map<String, String> variables() throws InterruptedException {
    return shell.variables(workingDirectory);
  }

  /**
   * A program, found on the shell's {@code PATH}, and its arguments. No word is read as shell code.
   */
  public ProcessBuilder processBuilder(String... words) {
    return placed(shell.script("exec -- \"$@\"", false, List.of(words)));
  }

  /** Bash commands, as {@code nix-shell --run} runs them. They may call the phases. */
  public ProcessBuilder script(String commands) {
    return placed(shell.script(commands, false, List.of()));
  }

  /** An interactive Bash, which runs these commands before it prompts. Give it a terminal. */
  public ProcessBuilder interactive(String commands) {
    return placed(shell.script(commands, true, List.of()));
  }

  /**
   * Lets one process outlive this JVM: the next {@link #script} or {@link #interactive} deletes the
   * temporary folder when it ends, and {@link #close} does not.
   *
   * @return false, having changed nothing, if the store is not on disk
   */
  public boolean detach() {
    return shell.detach();
  }

  private ProcessBuilder placed(ProcessBuilder process) {
    return process.directory(workingDirectory.toFile());
  }

  @Override
  public void close() {
    shell.close();
  }
}
