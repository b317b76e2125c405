package org.graupel.cli.command;

import java.io.IOException;
import java.util.List;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.store.StoreException;

/** A command that is short enough to share a class with its kin. */
public record SimpleCommand(Usage usage, Action action) implements Command {
  @FunctionalInterface
  public interface Action {
    void run(Invocation invocation) throws IOException, InterruptedException;
  }

  /** A command with its own flags and the common ones. */
  public static Command of(
      String operands, String description, String examples, Action action, Flag... flags) {
    return new SimpleCommand(
        new Usage(
            operands,
            description,
            List.of(Usage.Group.of("Flags", flags), CommonFlags.GROUP),
            examples),
        action);
  }

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    try {
      action.run(invocation);
    } catch (IOException e) {
      throw StoreException.of("reading or writing", e);
    }
  }
}
