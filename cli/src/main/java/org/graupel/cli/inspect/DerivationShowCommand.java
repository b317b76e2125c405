package org.graupel.cli.inspect;

import java.util.List;
import org.graupel.api.Value;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.context.Installables;
import org.graupel.cli.context.JsonOutput;
import org.graupel.cli.context.StorePathArgs;
import org.graupel.store.PathInfo;
import org.graupel.store.Store;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;

/** {@code graupel derivation show}. */
public final class DerivationShowCommand implements Command {
  private static final Flag RECURSIVE =
      Flag.of("--recursive -r", "Also show all that they depend on");

  @Override
  public Usage usage() {
    return new Usage(
        "[PATH | ATTRIBUTE]...",
        "Prints derivations as JSON. The path of an output stands for the derivation that built it.",
        Installables.groups(
            Usage.Group.of(
                "Flags",
                RECURSIVE,
                Flag.unsupported("--stdin"),
                JsonOutput.PRETTY,
                JsonOutput.NO_PRETTY)),
        """
        graupel derivation show ./result
        graupel derivation show --recursive --file . hello
        """);
  }

  @Override
  public void run(Invocation invocation) {
    List<String> given = invocation.arguments().operands();
    List<String> operands = given.isEmpty() ? List.of(".") : given;
    try (Installables installables = new Installables(invocation, false, operands)) {
      CommandContext context = installables.context();
      Store store = context.store();
      List<StorePath> paths =
          operands.stream()
              .flatMap(operand -> installables.derivedPaths(operand).stream())
              .map(path -> StorePathArgs.derivation(store, path))
              .toList();
      if (invocation.arguments().has(RECURSIVE)) {
        paths =
            Stores.closure(store, paths).stream()
                .map(PathInfo::path)
                .filter(StorePath::isDerivation)
                .toList();
      }
      JsonOutput.print(
          invocation, context.evaluation().showDerivations(paths).print(Value.Format.JSON));
    }
  }
}
