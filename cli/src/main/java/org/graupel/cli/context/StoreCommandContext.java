package org.graupel.cli.context;

import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.UsageException;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.command.SimpleCommand;
import org.graupel.cli.output.ConsoleReporter;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.CommandException;
import org.graupel.cli.process.Terminal;
import org.graupel.store.PathInfo;
import org.graupel.store.Store;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.jspecify.annotations.Nullable;

/**
 * The state of a command that works on the store: its operands, its buffered output, and the store,
 * which is opened on first use.
 */
public final class StoreCommandContext implements AutoCloseable {
  private final Invocation invocation;
  private final List<String> operands;
  private final OutputStream results;
  private @Nullable CommandContext context;
  private boolean ownsContext = true;

  public StoreCommandContext(Invocation invocation, List<String> operands) {
    this.invocation = invocation;
    this.operands = new ArrayList<>(operands);
    this.results = invocation.terminal().openResults();
  }

  public Invocation invocation() {
    return invocation;
  }

  public boolean has(Flag flag) {
    return invocation.arguments().has(flag);
  }

  public CommandContext context() {
    if (context == null) {
      ConsoleReporter.Style logs =
          ConsoleReporter.Style.of(invocation.arguments(), ConsoleReporter.Style.PLAIN);
      context = CommandContext.open(invocation, new CommandContext.Mode(false, false, logs));
    }
    return context;
  }

  public Store store() {
    return context().store();
  }

  /** A capability that the store must have to do {@code what}. */
  public <T> T require(Class<T> capability, String what) {
    return require(store(), capability, what);
  }

  public static <T> T require(Store store, Class<T> capability, String what) {
    return store
        .capability(capability)
        .orElseThrow(() -> new CommandException("the store '" + store.uri() + "' cannot " + what));
  }

  /** Shares a context that the caller has opened, and closes. */
  StoreCommandContext sharing(CommandContext opened) {
    context = opened;
    ownsContext = false;
    return this;
  }

  public List<String> operands() {
    return operands;
  }

  /** The operands. There must be exactly one for each label. */
  public List<String> exactly(String... labels) {
    if (operands.size() != labels.length) {
      throw new UsageException(
          labels.length == 0 ? "no arguments expected" : "expected " + String.join(" ", labels));
    }
    return operands;
  }

  /** Removes and returns the first operand. */
  public String take(String label) {
    if (operands.isEmpty()) {
      throw new UsageException("expected " + label);
    }
    return operands.removeFirst();
  }

  public StorePath path(String word) {
    return context()
        .storePath(word)
        .orElseThrow(
            () ->
                new CommandException(
                    "path '"
                        + ByteStrings.of(invocation.process().path(word))
                        + "' is not in the Nix store"));
  }

  public List<StorePath> paths() {
    return operands.stream().map(this::path).toList();
  }

  public PathInfo info(StorePath path) {
    return Stores.pathInfo(store(), path);
  }

  public String print(StorePath path) {
    return context().print(path);
  }

  public OutputStream results() {
    return results;
  }

  public void println(String line) throws IOException {
    results.write(ByteStrings.encode(line + "\n"));
  }

  public void println(StorePath path) throws IOException {
    println(print(path));
  }

  public void say(String message) {
    invocation.terminal().log(Terminal.Level.INFO, message);
  }

  @Override
  public void close() throws IOException {
    try (results) {
      if (context != null && ownsContext) {
        context.close();
      }
    }
  }

  /** A command that works on the store and takes no installables. */
  public static Command command(
      String operands,
      String description,
      String examples,
      LegacyOperation.Action action,
      Flag... flags) {
    return SimpleCommand.of(
        operands,
        description,
        examples,
        invocation -> {
          try (StoreCommandContext command =
              new StoreCommandContext(invocation, invocation.arguments().operands())) {
            action.run(command);
          }
        },
        flags);
  }
}
