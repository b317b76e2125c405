package org.graupel.cli.shells;

import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.graupel.cli.command.ExitException;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.process.ChildProcess;
import org.graupel.cli.process.Exec;
import org.jspecify.annotations.Nullable;

/**
 * Ends a command by replacing this process with a program. The program runs as a child instead if
 * it needs this JVM: when the store is in memory, or the streams are not the process's own.
 */
final class ProgramLauncher {
  private final @Nullable ProcessBuilder successor;
  private final int status;

  private ProgramLauncher(@Nullable ProcessBuilder successor, int status) {
    this.successor = successor;
    this.status = status;
  }

  /**
   * Call this while the store is open, and {@link #finish} once it is closed.
   *
   * @param detach makes the program independent of this JVM, and returns whether that was possible
   */
  static ProgramLauncher begin(
      Invocation invocation, BooleanSupplier detach, Supplier<ProcessBuilder> program)
      throws InterruptedException {

    return invocation.terminal().isStandard() && detach.getAsBoolean()
        ? new ProgramLauncher(program.get(), 0)
        : new ProgramLauncher(
            null, ChildProcess.run(program.get(), invocation.process(), invocation.terminal()));
  }

  /**
   * Like the other {@code begin}, for a program on store paths. It gets only the given variables.
   */
  static ProgramLauncher begin(
      Invocation invocation, org.graupel.api.Command command, Map<String, String> environment)
      throws InterruptedException {
    ProcessBuilder process = command.processBuilder();
    process.environment().clear();
    process.environment().putAll(environment);
    return begin(invocation, command::isIndependent, () -> process);
  }

  void finish() {
    if (successor != null) {
      Exec.replaceProcess(successor.command(), successor.environment());
    } else if (status != 0) {
      throw new ExitException(status);
    }
  }
}
