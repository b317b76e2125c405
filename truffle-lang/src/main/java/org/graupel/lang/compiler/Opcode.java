package org.graupel.lang.compiler;

import java.util.List;
import org.graupel.lang.syntax.Expr;

/**
 * The instructions of a {@link CodeImage}, each with what follows it. An <em>expression</em> is
 * evaluated at once. An <em>operand</em> becomes a cell: it is a literal, a global, a variable, a
 * thunk or a function. An attribute path is a count, then for each step a name plus one, or 0 and
 * an expression.
 */
public final class Opcode {
  /** The value. */
  public static final int INTEGER = 0;

  /** The value's bits. */
  public static final int FLOAT = 1;

  /** The length and the bytes. */
  public static final int STRING = 2;

  /** Whether it is bundled, how many bytes it shares with the folder, then the rest as a string. */
  public static final int PATH = 3;

  /** Nothing follows. */
  public static final int EMPTY_LIST = 4;

  /** The name of a constant global. */
  public static final int GLOBAL = 5;

  /** The name of a constant member of {@code builtins}. */
  public static final int BUILTIN = 6;

  /** A position and the variable's number. */
  public static final int FLAT_VARIABLE = 7;

  /** A position, the depth of a linked frame, and a slot in it. */
  public static final int LINKED_VARIABLE = 8;

  /** A position, a name, and the variable of the innermost {@code with}. */
  public static final int WITH_VARIABLE = 9;

  /** The offset of a unit. Only an operand. */
  public static final int THUNK = 10;

  /** The same for a variable plus a constant; then that variable and the constant. */
  public static final int STEP_THUNK = 11;

  /** The offset of a unit. */
  public static final int FUNCTION = 12;

  /** A position. */
  public static final int CURRENT_POSITION = 13;

  /** A position, the set, an attribute path, whether a fallback follows, and that. */
  public static final int SELECT = 14;

  /** A position, the set, and an attribute path. */
  public static final int HAS_ATTR = 15;

  /** A position, the function, a count and the operands. */
  public static final int CALL = 16;

  /** A count and the operands. */
  public static final int LIST = 17;

  /**
   * Whether it obeys {@code __overrides}; a count, and each name, position and operand; a count,
   * and each position, computed name and operand.
   */
  public static final int ATTRS = 18;

  /** The first slot, a count, each binding's slot, whether it escapes and its operand; the body. */
  public static final int SCOPE = 19;

  /**
   * A position, a slot, an operand, whether an outer {@code with}'s variable follows, that, and the
   * body.
   */
  public static final int WITH = 20;

  /** A position and three expressions. */
  public static final int IF = 21;

  /** A position, the condition printed as a string, the condition and the body. */
  public static final int ASSERT = 22;

  /** A position and an expression. */
  public static final int NOT = 23;

  /** A position, an index into {@link #OPERATORS}, and two expressions. */
  public static final int BINARY = 24;

  /** A position, a count and the expressions. */
  public static final int CONCAT = 25;

  /** A position and two expressions, as for the next three. */
  public static final int SUBTRACT = 26;

  public static final int MULTIPLY = 27;

  public static final int DIVIDE = 28;

  public static final int LESS = 29;

  /** A position, whether it is a path, a count, and each part's position and expression. */
  public static final int INTERPOLATION = 30;

  /** An index into the probes of the {@link DebugInfo}, and the expression. */
  public static final int PROBE = 31;

  public static final List<Expr.Operator> OPERATORS = List.of(Expr.Operator.values());

  private Opcode() {}
}
