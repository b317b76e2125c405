package org.graupel.cli.store;

import java.util.ArrayList;
import java.util.List;
import org.graupel.cli.flags.Arguments;
import org.graupel.cli.flags.Flag;
import org.graupel.cli.flags.Usage;
import org.graupel.cli.frame.Command;
import org.graupel.cli.frame.CommonFlags;
import org.graupel.cli.frame.Invocation;
import org.graupel.cli.host.RawText;
import org.graupel.cli.workbench.BuildLog;
import org.graupel.cli.workbench.LegacyInputs;
import org.graupel.cli.workbench.Operation;

/** {@code nix-store}. */
public final class NixStoreCommand implements Command {
  private static final Flag STDIN = Flag.of("--stdin", "Read more operands from standard input");

  private final List<Operation> operations = new ArrayList<>();

  public NixStoreCommand() {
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
    List<Usage.Group> groups =
        Operation.groups(
            operations,
            Usage.Group.of(
                "Flags",
                StoreRealising.ADD_ROOT,
                STDIN,
                BuildLog.NO_BUILD_OUTPUT,
                LegacyInputs.NO_GC_WARNING,
                Flag.of("--indirect", ""),
                Flag.unsupported("--serve")),
            CommonFlags.GROUP);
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
    Operation operation = Operation.choose(operations, arguments);
    List<String> operands = new ArrayList<>(arguments.operands());
    if (arguments.has(STDIN)) {
      operands.addAll(RawText.words(RawText.decode(invocation.host().readInput())));
    }
    operation.run(invocation, operands);
  }
}
