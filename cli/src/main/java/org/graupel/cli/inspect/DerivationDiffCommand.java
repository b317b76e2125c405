package org.graupel.cli.inspect;

import java.util.List;
import java.util.Map;
import org.graupel.api.DerivationDiff;
import org.graupel.cli.args.Usage;
import org.graupel.cli.args.UsageException;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.context.Installables;
import org.graupel.cli.context.JsonOutput;
import org.graupel.cli.context.StorePathArgs;
import org.graupel.store.StorePath;

/** {@code graupel derivation diff}. */
public final class DerivationDiffCommand implements Command {
  @Override
  public Usage usage() {
    return new Usage(
        "OLD NEW",
        """
        Says why two derivations differ: it names those among them and their inputs where a
        difference starts, and what has changed in each. OLD and NEW are paths or attributes.
        """,
        Installables.groups(
            Usage.Group.of("Flags", JsonOutput.JSON, JsonOutput.PRETTY, JsonOutput.NO_PRETTY)),
        """
        graupel derivation diff ./result-old ./result
        graupel derivation diff --file . hello hello-debug
        """);
  }

  @Override
  public void run(Invocation invocation) {
    List<String> operands = invocation.arguments().operands();
    if (operands.size() != 2) {
      throw new UsageException("expected OLD NEW");
    }
    try (Installables installables = new Installables(invocation, false, operands)) {
      CommandContext context = installables.context();
      List<StorePath> sides =
          operands.stream()
              .map(
                  operand ->
                      StorePathArgs.derivation(
                          context.store(),
                          StorePathArgs.only(operand, installables.derivedPaths(operand))))
              .toList();
      List<DerivationDiff.Cause> causes =
          DerivationDiff.between(context.evaluation(), sides.getFirst(), sides.getLast()).causes();
      if (invocation.arguments().has(JsonOutput.JSON)) {
        JsonOutput.printData(
            invocation, context, causes.stream().map(cause -> json(context, cause)).toList());
        return;
      }
      for (DerivationDiff.Cause cause : causes) {
        invocation
            .terminal()
            .println(
                cause.name()
                    + (cause.via().size() > 1
                        ? " (through " + String.join(" → ", cause.via()) + ")"
                        : ""));
        cause.changes().forEach(change -> invocation.terminal().println("  " + change.summary()));
      }
    }
  }

  static Map<String, Object> json(CommandContext context, DerivationDiff.Cause cause) {
    return Map.of(
        "name",
        cause.name(),
        "before",
        context.print(cause.before()),
        "after",
        context.print(cause.after()),
        "changes",
        summaries(cause),
        "via",
        cause.via());
  }

  static List<String> summaries(DerivationDiff.Cause cause) {
    return cause.changes().stream().map(DerivationDiff.Change::summary).toList();
  }
}
