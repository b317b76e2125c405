package org.graupel.cli.context;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.args.UsageException;
import org.graupel.cli.command.Invocation;
import org.graupel.store.StoreException;

/** One operation of a command such as {@code nix-store}, with the flags that are specific to it. */
public record LegacyOperation(Flag flag, Action action, List<Flag> flags) {
  @FunctionalInterface
  public interface Action {
    public void run(StoreCommandContext command) throws IOException, InterruptedException;
  }

  public static LegacyOperation of(String declaration, String help, Action action, Flag... flags) {
    return new LegacyOperation(Flag.of(declaration, help), action, List.of(flags));
  }

  /** The help on some operations, followed by other groups. */
  public static List<Usage.Group> groups(List<LegacyOperation> operations, Usage.Group... others) {
    List<Usage.Group> groups = new ArrayList<>();
    groups.add(
        new Usage.Group("Operations", operations.stream().map(LegacyOperation::flag).toList()));
    for (LegacyOperation operation : operations) {
      if (!operation.flags().isEmpty()) {
        groups.add(new Usage.Group("With " + operation.flag().name(), operation.flags()));
      }
    }
    groups.addAll(List.of(others));
    return groups;
  }

  /**
   * The single operation that the flags select. Flags that are specific to another operation are an
   * error.
   */
  public static LegacyOperation choose(List<LegacyOperation> operations, Arguments arguments) {
    List<LegacyOperation> given =
        operations.stream().filter(each -> arguments.has(each.flag())).toList();
    if (given.size() != 1) {
      throw new UsageException(
          given.isEmpty()
              ? "no operation specified"
              : "'%s' and '%s' are separate operations; give only one"
                  .formatted(given.get(0).flag().name(), given.get(1).flag().name()));
    }
    LegacyOperation chosen = given.getFirst();
    for (LegacyOperation other : operations) {
      for (Flag flag : other.flags()) {
        if (arguments.has(flag)
            && chosen.flags().stream().noneMatch(own -> own.name().equals(flag.name()))) {
          throw new UsageException(
              "flag '%s' goes with '%s', not with '%s'"
                  .formatted(flag.name(), other.flag().name(), chosen.flag().name()));
        }
      }
    }
    return chosen;
  }

  public void run(Invocation invocation, List<String> operands) throws InterruptedException {
    try (StoreCommandContext command = new StoreCommandContext(invocation, operands)) {
      action.run(command);
    } catch (IOException e) {
      throw StoreException.of("running '" + flag.name() + "'", e);
    }
  }
}
