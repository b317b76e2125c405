package org.graupel.cli.inspect;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;
import org.graupel.cli.args.Usage;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.command.Sizes;
import org.graupel.cli.context.Installables;
import org.graupel.cli.context.StorePathArgs;
import org.graupel.store.ClosureChange;
import org.graupel.store.Store;
import org.graupel.store.StorePath;

/** {@code graupel store diff-closures}. */
public final class DiffClosuresCommand implements Command {
  @Override
  public Usage usage() {
    return new Usage(
        "BEFORE AFTER",
        "Builds two packages, and shows the versions and sizes that differ between their closures.",
        Installables.groups(Usage.Group.of("Flags", StorePathArgs.DERIVATION)),
        "graupel store diff-closures ./old ./result");
  }

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    List<String> operands = invocation.arguments().exactly("BEFORE", "AFTER");
    try (Installables installables = new Installables(invocation, false, operands)) {
      Store store = installables.context().store();
      List<StorePath> ends = new ArrayList<>();
      for (String operand : operands) {
        ends.add(
            StorePathArgs.only(
                operand, StorePathArgs.of(invocation, List.of(operand), installables, store)));
      }
      ClosureChange.between(store, ends.getFirst(), ends.getLast())
          .forEach(change -> invocation.terminal().println(show(change)));
    }
  }

  public static String show(ClosureChange change) {
    List<String> parts = new ArrayList<>();
    if (change.changesVersions()) {
      parts.add(versions(change.removed()) + " → " + versions(change.added()));
    }
    if (change.changesSize()) {
      parts.add((change.growth() < 0 ? "-" : "") + Sizes.show(Math.abs(change.growth())));
    }
    return change.name() + ": " + String.join(", ", parts);
  }

  /** A set of versions, where ∅ is none and ε is the empty one. */
  public static String versions(Collection<String> versions) {
    return versions.isEmpty()
        ? "∅"
        : versions.stream()
            .map(each -> each.isEmpty() ? "ε" : each)
            .sorted()
            .collect(Collectors.joining(", "));
  }
}
