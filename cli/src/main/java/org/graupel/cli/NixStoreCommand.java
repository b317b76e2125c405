package org.graupel.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.graupel.cli.flags.Arguments;
import org.graupel.cli.flags.Flag;
import org.graupel.cli.flags.Usage;
import org.graupel.cli.flags.UsageException;
import org.graupel.cli.host.RawText;
import org.graupel.store.StoreException;

/** {@code nix-store}: chooses the operation, and checks that the other flags belong to it. */
final class NixStoreCommand implements Command {
  private static final Flag STDIN = Flag.of("--stdin", "Read more operands from standard input");

  @FunctionalInterface
  interface Action {
    void run(StoreCall call) throws IOException, InterruptedException;
  }

  /** One thing that the command can do, with the flags that only it takes. */
  record Operation(Flag flag, Action action, List<Flag> flags) {
    static Operation of(String declaration, String help, Action action, Flag... flags) {
      return new Operation(Flag.of(declaration, help), action, List.of(flags));
    }
  }

  private final List<Operation> operations = new ArrayList<>();

  NixStoreCommand() {
    operations.add(StoreRealising.operation());
    operations.add(StoreQueries.operation());
    operations.addAll(StoreFacts.operations());
    operations.addAll(StoreTransfers.operations());
    operations.addAll(Registrations.operations());
    operations.addAll(StoreUpkeep.operations());
    operations.add(KeyCommand.operation());
  }

  @Override
  public Usage usage() {
    List<Usage.Group> groups = new ArrayList<>();
    groups.add(new Usage.Group("Operations", operations.stream().map(Operation::flag).toList()));
    for (Operation operation : operations) {
      if (!operation.flags().isEmpty()) {
        groups.add(new Usage.Group("With " + operation.flag().name(), operation.flags()));
      }
    }
    groups.add(
        Usage.Group.of(
            "Flags",
            StoreRealising.ADD_ROOT,
            STDIN,
            BuildLog.NO_BUILD_OUTPUT,
            LegacyInputs.NO_GC_WARNING,
            Flag.of("--indirect", ""),
            Flag.unsupported("--serve")));
    groups.add(CommonFlags.GROUP);
    return new Usage(
        "OPERATION [PATH...]",
        """
        Queries or changes the store. A PATH is a store path, a file in one, or a link to one such
        as ./result.
        """,
        groups,
        """
        nix-store --query --requisites ./result
        nix-store --export $(nix-store -qR ./result) > closure
        nix-store --gc --max-freed 10G
        """);
  }

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    Arguments arguments = invocation.arguments();
    Operation operation = choose(arguments);
    List<String> operands = new ArrayList<>(arguments.operands());
    if (arguments.has(STDIN)) {
      operands.addAll(RawText.words(RawText.decode(invocation.host().readInput())));
    }
    try (StoreCall call = new StoreCall(invocation, operands)) {
      operation.action().run(call);
    } catch (IOException e) {
      throw StoreException.of("running '" + operation.flag().name() + "'", e);
    }
  }

  private Operation choose(Arguments arguments) {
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
              "flag '"
                  + flag.name()
                  + "' goes with '"
                  + other.flag().name()
                  + "', not with '"
                  + chosen.flag().name()
                  + "'");
        }
      }
    }
    return chosen;
  }
}
