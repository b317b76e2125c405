package org.graupel.cli.workbench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.graupel.cli.flags.Arguments;
import org.graupel.cli.flags.Flag;
import org.graupel.cli.flags.Usage;
import org.graupel.cli.flags.UsageException;
import org.graupel.cli.frame.Invocation;
import org.graupel.store.StoreException;

/** One thing that a command such as {@code nix-store} can do, with the flags that only it takes. */
public record Operation(Flag flag, Action action, List<Flag> flags) {
  @FunctionalInterface
  public interface Action {
    public void run(StoreCall call) throws IOException, InterruptedException;
  }

  public static Operation of(String declaration, String help, Action action, Flag... flags) {
    return new Operation(Flag.of(declaration, help), action, List.of(flags));
  }

  /** The help on some operations, followed by other groups. */
  public static List<Usage.Group> groups(List<Operation> operations, Usage.Group... others) {
    List<Usage.Group> groups = new ArrayList<>();
    groups.add(new Usage.Group("Operations", operations.stream().map(Operation::flag).toList()));
    for (Operation operation : operations) {
      if (!operation.flags().isEmpty()) {
        groups.add(new Usage.Group("With " + operation.flag().name(), operation.flags()));
      }
    }
    groups.addAll(List.of(others));
    return groups;
  }

  /** The one operation that is asked for. No flag may belong to another alone. */
  public static Operation choose(List<Operation> operations, Arguments arguments) {
    List<Operation> given = operations.stream().filter(each -> arguments.has(each.flag())).toList();
    if (given.size() != 1) {
      throw new UsageException(
          given.isEmpty() ? "no operation specified" : "only one operation may be specified");
    }
    Operation chosen = given.getFirst();
    for (Operation other : operations) {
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
    try (StoreCall call = new StoreCall(invocation, operands)) {
      action.run(call);
    } catch (IOException e) {
      throw StoreException.of("running '" + flag.name() + "'", e);
    }
  }
}
