package org.graupel.cli.workbench;

import java.util.List;
import org.graupel.api.NixPackage;
import org.graupel.api.Value;
import org.graupel.cli.flags.Arguments;
import org.graupel.cli.flags.Flag;
import org.graupel.cli.flags.Usage;
import org.graupel.cli.frame.Invocation;
import org.graupel.cli.host.CommandException;

/** What {@code nix-instantiate} and {@code nix-build} evaluate: files, expressions or input. */
public record LegacyInputs(Invocation invocation) {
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
          BuildLog.NO_BUILD_OUTPUT,
          READONLY_MODE,
          NO_GC_WARNING,
          Flag.of("--indirect", ""));

  public Workbench open(boolean readOnly) {
    Arguments arguments = invocation.arguments();
    return Workbench.open(
        invocation,
        new Workbench.Mode(
            invocation.settings().flag("pure-eval", false) && !arguments.has(EvalFlags.IMPURE),
            readOnly || arguments.has(READONLY_MODE),
            BuildLog.Style.of(arguments, BuildLog.Style.PLAIN)));
  }

  /** The operands, or else the working folder. */
  public List<String> operands() {
    List<String> operands = invocation.arguments().operands();
    return operands.isEmpty() && !invocation.arguments().has(EXPR) ? List.of(".") : operands;
  }

  public boolean isExpression(String operand) {
    return invocation.arguments().has(EXPR) && !operand.equals("-");
  }

  public Value value(Workbench workbench, String operand) {
    return isExpression(operand) ? workbench.expression(operand) : workbench.file(operand);
  }

  public List<String> attributePaths() {
    List<String> paths = invocation.arguments().values(ATTR);
    return paths.isEmpty() ? List.of("") : paths;
  }

  /** The output that a package stands for. */
  public static String outputName(NixPackage found) {
    String output = found.outputName();
    if (output.isEmpty()) {
      throw new CommandException(
          "derivation '" + found.name() + "' lacks an 'outputName' attribute");
    }
    return output;
  }
}
