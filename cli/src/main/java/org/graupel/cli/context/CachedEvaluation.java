package org.graupel.cli.context;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.process.ByteStrings;
import org.graupel.store.Bytes;
import org.graupel.store.DerivedPath;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StorePath;
import org.jspecify.annotations.Nullable;

/**
 * Reuses the result of an earlier run with the same command line, as long as nothing that it read
 * has changed.
 */
public record CachedEvaluation(Invocation invocation, CommandContext context) {
  /**
   * Flags that affect only what the command does with the result, and so are left out of the cache
   * key.
   */
  private static final Set<String> NOT_IN_KEY =
      Set.of(
          "--run",
          "--command",
          "-i",
          "--pure",
          "--keep",
          "--exclude",
          "--out-link",
          "--no-out-link",
          "--no-link",
          "--add-root",
          "--print-out-paths",
          "--print-build-logs",
          "--no-build-output",
          "--check",
          "--rebuild",
          "--verbose",
          "--quiet");

  /** Flags that supply input, or need output, which the evaluator does not track. */
  private static final Set<String> UNCACHEABLE =
      Set.of(
          "--arg-from-file",
          "--arg-from-stdin",
          "--stdin",
          "--inputs-from",
          "--profile",
          "--debugger",
          "--dap");

  /**
   * Runs the work or takes its results from the cache, and passes each to {@code use}. If the work
   * fails, {@code use} still gets the results so far.
   */
  public void each(String purpose, Consumer<Consumer<Bytes>> work, Consumer<Bytes> use) {
    List<String> key = key(purpose);
    List<Bytes> made = new ArrayList<>();
    List<Bytes> results = made;
    try {
      if (key == null) {
        work.accept(made::add);
      } else {
        results =
            context
                .evaluation()
                .remember(
                    key,
                    () -> {
                      work.accept(made::add);
                      return made;
                    });
      }
    } finally {
      results.forEach(use);
    }
  }

  public List<DerivedPath> paths(String purpose, Supplier<List<DerivedPath>> work) {
    StoreDirectory directory = context.store().directory();
    List<DerivedPath> paths = new ArrayList<>();
    each(
        purpose,
        entries -> work.get().forEach(path -> entries.accept(Bytes.utf8(path.print(directory)))),
        entry -> paths.add(parse(directory, entry.toText())));
    return paths;
  }

  private static DerivedPath parse(StoreDirectory directory, String text) {
    int mark = text.indexOf('^', directory.path().length());
    if (mark < 0) {
      return new DerivedPath.Opaque(directory.parse(text));
    }
    String outputs = text.substring(mark + 1);
    String prefix = outputs.substring(0, outputs.lastIndexOf('^') + 1);
    return new DerivedPath.Built(
        directory.parse(text.substring(0, mark)),
        outputs.equals("*")
            ? Set.of()
            : Set.copyOf(
                ByteStrings.split(outputs.substring(prefix.length()), ",").stream()
                    .map(prefix::concat)
                    .toList()));
  }

  private @Nullable List<String> key(String purpose) {
    List<String> key = new ArrayList<>(List.of(purpose, ByteStrings.of(invocation.base())));
    for (Arguments.Given given : invocation.arguments().flags()) {
      if (UNCACHEABLE.contains(given.flag().name())
          || (given.flag().name().equals("--file") && given.values().contains("-"))) {
        return null;
      } else if (!NOT_IN_KEY.contains(given.flag().name())) {
        key.add(given.flag().name());
        key.addAll(given.values());
      }
    }
    key.add("--");
    for (String operand : invocation.arguments().operands()) {
      // An operand that links to a derivation is not cached, since the link's target is not
      // tracked.
      String path =
          operand.substring(
              0, operand.lastIndexOf('!') < 0 ? operand.length() : operand.lastIndexOf('!'));
      if (operand.equals("-")
          || (operand.indexOf(0) < 0
              && context.storePath(path).filter(StorePath::isDerivation).isPresent())) {
        return null;
      }
      key.add(operand);
    }
    return key;
  }
}
