package org.graupel.api;

import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.graupel.runtime.shell.DerivationShell;
import org.graupel.store.StorePath;
import org.graupel.store.internal.util.PathCodec;
import org.jspecify.annotations.Nullable;

/**
 * The environment of a derivation, as {@code nix-shell} gives it: its variables, its {@code
 * $stdenv/setup} and its {@code shellHook}. Programs in it run on the host, unconfined, and see the
 * store at its logical directory. They inherit the {@linkplain Configuration.Builder#environment
 * configuration's variables}. Close it once they have ended. Thread-safe.
 */
public final class Shell implements AutoCloseable {
  /**
   * How to set up a shell. Immutable.
   *
   * @param pure whether to inherit only a few basic variables, such as {@code HOME} and {@code
   *     TERM}, and those in {@code keep}
   * @param bash a valid path with {@code bin/bash}, or null for this machine's Bash; {@code
   *     NIX_BUILD_SHELL} overrides both
   */
  public record Options(boolean pure, Set<String> keep, @Nullable StorePath bash) {

    /** Inherits all variables, and uses this machine's Bash. */
    public static final Options DEFAULT = new Options(false, Set.of(), null);

    /** Copies the set. */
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
            : PathCodec.workingDirectory();
  }

  /**
   * Runs {@code $stdenv/setup} and the {@code shellHook}, and returns the variables that they
   * export.
   *
   * @throws org.graupel.store.StoreException with their output, if they exit the shell
   * @throws InterruptedException if the thread is interrupted
   */
  public Map<String, String> variables() throws InterruptedException {
    return shell.variables(workingDirectory);
  }

  /**
   * Prepares a program, found on the shell's {@code PATH}, with its arguments. None of them is
   * interpreted as shell code.
   */
  public ProcessBuilder processBuilder(String... words) {
    return placed(shell.script("exec -- \"$@\"", false, List.of(words)));
  }

  /**
   * Prepares Bash commands, as {@code nix-shell --run} runs them. They may call the build phases.
   */
  public ProcessBuilder script(String commands) {
    return placed(shell.script(commands, false, List.of()));
  }

  /**
   * Prepares an interactive Bash, which runs these commands before its first prompt. Connect it to
   * a terminal.
   */
  public ProcessBuilder interactive(String commands) {
    return placed(shell.script(commands, true, List.of()));
  }

  /**
   * Lets one process outlive this JVM. The process of the next {@link #script} or {@link
   * #interactive} then deletes the shell's temporary directory when it ends, and {@link #close}
   * does not.
   *
   * @return false if the store is not on disk, in which case nothing changes
   */
  public boolean detach() {
    return shell.detach();
  }

  private ProcessBuilder placed(ProcessBuilder process) {
    return process.directory(workingDirectory.toFile());
  }

  /** Deletes the shell's temporary directory, unless it was {@linkplain #detach detached}. */
  @Override
  public void close() {
    shell.close();
  }
}
