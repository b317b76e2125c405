package org.graupel.cli.build;

import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.graupel.api.NixPackage;
import org.graupel.api.Value;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.CommonFlags;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.CachedEvaluation;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.context.EvalFlags;
import org.graupel.cli.context.LegacyExprArgs;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.CommandException;
import org.graupel.store.Bytes;
import org.graupel.store.StorePath;

/** {@code nix-instantiate}. */
public final class NixInstantiateCommand implements Command {
  private static final Flag EVAL =
      Flag.of("--eval --eval-only", "Print values, and write nothing to the store");
  private static final Flag PARSE = Flag.of("--parse --parse-only", "Print the syntax tree");
  private static final Flag FIND_FILE =
      Flag.of("--find-file", "Print the files that lookup paths stand for");
  private static final Flag STRICT =
      Flag.of("--strict", "Evaluate all of a value, not only its top");
  private static final Flag JSON = Flag.of("--json", "Print values as JSON");
  private static final Flag XML = Flag.of("--xml", "Print values as XML");
  private static final Flag RAW = Flag.of("--raw", "Print a string as it is, without a line end");
  private static final Flag NO_LOCATION =
      Flag.of("--no-location", "Leave source positions out of XML");
  private static final Flag READ_WRITE =
      Flag.of("--read-write-mode", "With --eval, write to the store and allow builds");
  private static final Flag DRY_RUN =
      Flag.of("--dry-run", "Compute paths without writing to the store");
  private static final Flag ADD_ROOT =
      Flag.of("--add-root LINK", "Link to each derivation, which keeps it in the store");

  private int derivations;

  @Override
  public Usage usage() {
    return new Usage(
        "[FILE...]",
        """
        Writes the derivations in each FILE to the store and prints their paths, or with --eval
        prints the value. A FILE may be a folder, a <lookup path>, or - for standard input. The
        default is default.nix.
        """,
        List.of(
            Usage.Group.of(
                "Flags",
                EVAL,
                PARSE,
                FIND_FILE,
                STRICT,
                JSON,
                XML,
                RAW,
                NO_LOCATION,
                READ_WRITE,
                DRY_RUN,
                ADD_ROOT),
            LegacyExprArgs.GROUP,
            EvalFlags.GROUP,
            CommonFlags.GROUP),
        """
        nix-instantiate examples/hello
        nix-instantiate --eval --strict --json -E '{ a = 1 + 2; }'
        nix-instantiate --eval settings.nix --argstr user ada -A home
        """);
  }

  @Override
  public void run(Invocation invocation) {
    Arguments arguments = invocation.arguments();
    LegacyExprArgs exprArgs = new LegacyExprArgs(invocation);
    boolean onlyLooks = arguments.has(EVAL) || arguments.has(PARSE);
    boolean readOnly = arguments.has(DRY_RUN) || (onlyLooks && !arguments.has(READ_WRITE));
    try (CommandContext context = exprArgs.open(readOnly)) {
      if (arguments.has(FIND_FILE)) {
        findFiles(invocation, context);
      } else if (arguments.has(PARSE)) {
        for (String operand : exprArgs.operands()) {
          invocation
              .terminal()
              .println(
                  exprArgs.isExpression(operand)
                      ? context.parseExpression(operand)
                      : context.parseFile(operand));
        }
      } else {
        evaluate(invocation, exprArgs, context);
      }
    }
  }

  private static void findFiles(Invocation invocation, CommandContext context) {
    for (String name : invocation.arguments().operands()) {
      Path file = context.evaluation().lookup(name).asPath();
      if (!file.getFileSystem().equals(FileSystems.getDefault())) {
        throw new CommandException("'<" + name + ">' is built in, and has no physical path");
      }
      invocation.terminal().println(ByteStrings.of(file));
    }
  }

  private void evaluate(Invocation invocation, LegacyExprArgs exprArgs, CommandContext context) {
    new CachedEvaluation(invocation, context)
        .each(
            "nix-instantiate",
            results -> evaluate(invocation, exprArgs, context, results),
            result -> {
              if (invocation.arguments().has(EVAL)) {
                print(invocation, result);
              } else {
                announce(invocation, context, result.toText());
              }
            });
  }

  private static void evaluate(
      Invocation invocation,
      LegacyExprArgs exprArgs,
      CommandContext context,
      Consumer<Bytes> results) {
    Map<String, Object> given = EvalFlags.functionArguments(invocation, context);
    for (String operand : exprArgs.operands()) {
      Value root = exprArgs.value(context, operand);
      for (String path : exprArgs.attributePaths()) {
        Value value = root.select(path, given);
        if (invocation.arguments().has(EVAL)) {
          results.accept(
              show(invocation, context, given.isEmpty() ? value : value.withArguments(given)));
        } else {
          instantiate(context, value.packages(given), results);
        }
      }
    }
  }

  private static Value.Format format(Arguments arguments) {
    return switch (arguments.last(JSON, XML, RAW).map(Flag::name).orElse("")) {
      case "--json" -> Value.Format.JSON;
      case "--xml" ->
          arguments.has(NO_LOCATION) ? Value.Format.XML : Value.Format.XML_WITH_LOCATIONS;
      case "--raw" -> Value.Format.RAW;
      default -> Value.Format.NIX;
    };
  }

  private static Bytes show(Invocation invocation, CommandContext context, Value value) {
    Value.Format format = format(invocation.arguments());
    Bytes text =
        invocation.arguments().has(STRICT) ? value.print(format) : value.printEvaluated(format);
    // The reader of our output may use a printed store path at once, so it must exist by then.
    context.evaluation().writeAll();
    return text;
  }

  private static void print(Invocation invocation, Bytes text) {
    Value.Format format = format(invocation.arguments());
    if (format == Value.Format.NIX || format == Value.Format.JSON) {
      invocation.terminal().println(text);
    } else {
      invocation.terminal().write(text.unsafeArray());
    }
  }

  /**
   * Emits one result for each package: the derivation's base name, a space, and the output's name.
   */
  private static void instantiate(
      CommandContext context, List<NixPackage> packages, Consumer<Bytes> results) {
    List<StorePath> paths = NixPackage.derivationPaths(packages);
    context.evaluation().writeAll();
    for (int i = 0; i < paths.size(); i++) {
      results.accept(Bytes.utf8(paths.get(i) + " " + LegacyExprArgs.outputName(packages.get(i))));
    }
  }

  private void announce(Invocation invocation, CommandContext context, String result) {
    String[] parts = result.split(" ", 2);
    String name = keep(invocation, context, StorePath.parse(parts[0]));
    invocation.terminal().println(parts[1].equals("out") ? name : name + "!" + parts[1]);
  }

  /**
   * Adds a garbage collector root if {@code --add-root} was given, and returns the name to print.
   */
  private String keep(Invocation invocation, CommandContext context, StorePath derivation) {
    derivations++;
    Optional<String> root = invocation.arguments().value(ADD_ROOT);
    if (root.isPresent()) {
      Path link =
          invocation.process().path(root.get() + (derivations > 1 ? "-" + derivations : ""));
      if (context.buildRunner().link(link, derivation)) {
        return ByteStrings.of(link);
      }
    } else if (derivations == 1 && !invocation.arguments().has(LegacyExprArgs.NO_GC_WARNING)) {
      invocation.terminal().warn(LegacyExprArgs.GC_WARNING);
    }
    return context.print(derivation);
  }
}
