package org.graupel.cli.context;

import java.util.List;
import org.graupel.api.NixPackage;
import org.graupel.api.Value;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.output.ConsoleReporter;
import org.graupel.cli.process.CommandException;

/** What {@code nix-instantiate} and {@code nix-build} evaluate: files, expressions or input. */
public record LegacyExprArgs(Invocation invocation) {
  static final Flag ATTR =
      Flag.of("--attr -A PATH", "Select an attribute, such as a.b; may be repeated");
  public static final Flag EXPR =
      Flag.of("--expr -E", "Take the operands as expressions, not as files");
  static final Flag READONLY_MODE = Flag.of("--readonly-mode", "");
  public static final Flag NO_GC_WARNING = Flag.of("--no-gc-warning", "");

  public static final String GC_WARNING =
      "without '--add-root', the garbage collector may delete the result";

  public static final Usage.Group GROUP =
      Usage.Group.of(
          "Input",
          ATTR,
          EXPR,
          ConsoleReporter.NO_BUILD_OUTPUT,
          READONLY_MODE,
          NO_GC_WARNING,
          Flag.of("--indirect", ""));

  public CommandContext open(boolean readOnly) {
    Arguments arguments = invocation.arguments();
    return CommandContext.open(
        invocation,
        new CommandContext.Mode(
            invocation.settings().flag("pure-eval", false) && !arguments.has(EvalFlags.IMPURE),
            readOnly || arguments.has(READONLY_MODE),
            ConsoleReporter.Style.of(arguments, ConsoleReporter.Style.PLAIN)));
  }

  /** The operands, or else the working folder. */
  public List<String> operands() {
    List<String> operands = invocation.arguments().operands();
    return operands.isEmpty() && !invocation.arguments().has(EXPR) ? List.of(".") : operands;
  }

  public boolean isExpression(String operand) {
    return invocation.arguments().has(EXPR) && !operand.equals("-");
  }

  public Value value(CommandContext context, String operand) {
    return isExpression(operand) ? context.expression(operand) : context.file(operand);
  }

  public List<String> attributePaths() {
    List<String> paths = invocation.arguments().values(ATTR);
    return paths.isEmpty() ? List.of("") : paths;
  }

  /** The name of the output that a package selects. */
  public static String outputName(NixPackage found) {
    String output = found.outputName();
    if (output.isEmpty()) {
      throw new CommandException(
          "derivation '" + found.name() + "' has no 'outputName' to say which output is meant");
    }
    return output;
  }
}
