package org.graupel.cli.store;

import java.util.ArrayList;
import java.util.List;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.CommonFlags;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.LegacyExprArgs;
import org.graupel.cli.context.LegacyOperation;
import org.graupel.cli.output.ConsoleReporter;
import org.graupel.cli.process.ByteStrings;

/** {@code nix-store}. */
public final class NixStoreCommand implements Command {
  private static final Flag STDIN = Flag.of("--stdin", "Read more operands from standard input");

  private final List<LegacyOperation> operations = new ArrayList<>();

  public NixStoreCommand() {
    operations.add(RealiseOp.operation());
    operations.add(StoreQueries.operation());
    operations.add(DaemonCommand.operation());
    operations.addAll(InfoOps.operations());
    operations.addAll(ImportExportOps.operations());
    operations.addAll(DbDump.operations());
    operations.addAll(MaintenanceOps.operations());
    operations.add(KeyCommands.operation());
  }

  @Override
  public Usage usage() {
    List<Usage.Group> groups =
        LegacyOperation.groups(
            operations,
            Usage.Group.of(
                "Flags",
                RealiseOp.ADD_ROOT,
                STDIN,
                ConsoleReporter.NO_BUILD_OUTPUT,
                LegacyExprArgs.NO_GC_WARNING,
                Flag.of("--indirect", "")),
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
    LegacyOperation operation = LegacyOperation.choose(operations, arguments);
    List<String> operands = new ArrayList<>(arguments.operands());
    if (arguments.has(STDIN)) {
      operands.addAll(ByteStrings.words(ByteStrings.decode(invocation.process().readInput())));
    }
    operation.run(invocation, operands);
  }
}
