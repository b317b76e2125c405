package org.graupel.cli.command;

import java.io.PrintWriter;
import java.io.StringWriter;
import org.graupel.api.NixException;
import org.graupel.cli.args.UsageException;
import org.graupel.cli.process.CommandException;
import org.graupel.cli.process.SignalHandler;
import org.graupel.cli.process.Terminal;
import org.graupel.store.BuildException;
import org.graupel.store.StoreException;

/** Turns whatever ended a command into a message and an exit status. */
public final class ErrorReporter {
  private static final int FAILURE = 1;
  private static final int HASH_MISMATCH = 102;

  private final Terminal terminal;
  private String command = "graupel";
  private boolean wholeTrace;
  private boolean debug;

  public ErrorReporter(Terminal terminal) {
    this.terminal = terminal;
  }

  public void setCommand(String command) {
    this.command = command;
  }

  public void setDetail(boolean wholeTrace, boolean debug) {
    this.wholeTrace = wholeTrace;
    this.debug = debug;
  }

  public static boolean isInterruption(Throwable failure) {
    return Thread.currentThread().isInterrupted()
        || failure instanceof InterruptedException
        || failure instanceof NixException.Cancelled;
  }

  public int report(Throwable failure) {
    if (isInterruption(failure)) {
      var _ = Thread.interrupted();
      terminal.error(SignalHandler.MESSAGE);
      return FAILURE;
    }
    switch (failure) {
      case Terminal.ClosedPipe _ -> {
        return 0;
      }
      case ExitException exit -> {
        return exit.status();
      }
      case UsageException e -> {
        terminal.error(message(e));
        terminal.log(Terminal.Level.ERROR, "Try '" + command + " --help' for more information.");
      }
      case NixException e -> {
        terminal.log(Terminal.Level.ERROR, e.report(wholeTrace, terminal.colour()));
        return status(e);
      }
      case StoreException e -> {
        return reportAll(e);
      }
      case CommandException e -> terminal.error(message(e));
      case OutOfMemoryError _ ->
          terminal.error("out of memory; GRAUPEL_JAVA_OPTIONS=-Xmx16g, for example, allows more");
      default -> reportDefect(failure);
    }
    return FAILURE;
  }

  /**
   * Also reports the failures of other builds, which are suppressed exceptions. Nix combines their
   * exit statuses as bit masks.
   */
  private int reportAll(StoreException first) {
    terminal.error(message(first));
    int status = status(first);
    for (Throwable other : first.getSuppressed()) {
      if (other instanceof StoreException next) {
        terminal.error(message(next));
        int more = status(next);
        status = status == FAILURE || more == FAILURE ? Math.max(status, more) : status | more;
      }
    }
    return status;
  }

  /**
   * A build or download that fails during evaluation has a specific exit status in every command.
   */
  private static int status(NixException failure) {
    return switch (failure) {
      case NixException.Build build -> build.failure().commandStatus();
      case NixException.Evaluation _, NixException.Store _ ->
          isHashMismatch(failure) ? HASH_MISMATCH : FAILURE;
      default -> FAILURE;
    };
  }

  private static boolean isHashMismatch(RuntimeException failure) {
    String message = message(failure);
    return message.startsWith("NAR hash mismatch in input ")
        || message.startsWith("hash mismatch in file downloaded ");
  }

  /**
   * As in Nix, only the {@code nix-*} commands and {@code develop} exit with a status that depends
   * on the kind of build failure.
   */
  private int status(StoreException failure) {
    return failure instanceof BuildException build
            && (command.startsWith("nix-") || command.endsWith(" develop"))
        ? build.commandStatus()
        : FAILURE;
  }

  private void reportDefect(Throwable failure) {
    if (debug) {
      StringWriter trace = new StringWriter();
      failure.printStackTrace(new PrintWriter(trace));
      terminal.error("internal error: " + trace.toString().strip());
    } else {
      terminal.error(
          "internal error: " + failure + "\nThis is a bug in Graupel; '--debug' shows where.");
    }
  }

  private static String message(RuntimeException failure) {
    return String.valueOf(failure.getMessage()).stripTrailing();
  }
}
