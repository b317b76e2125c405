package org.graupel.lang.compiler;

/**
 * The start of a unit: its frame, and what it captures when its thunk or closure is made.
 *
 * <p>A function's header is followed by the name that it defines, each parameter's position and
 * name, 0 or the number of formals plus one, and then, for a pattern, the ellipsis flag, each
 * formal's name, position and flag for a default, and the operands of the defaults.
 *
 * @param firstVariable the number of the flat variable in slot 0; lower ones are captured
 * @param linkDepth how many linked frames lie around the unit
 * @param frameSize 0 if the unit binds nothing
 * @param linked whether inner units capture the frame as a whole. Its last slot then holds the
 *     linked frame around it.
 * @param capturesLink whether the first capture is the innermost linked frame
 * @param captured the flat variables that follow it
 * @param arity 0 for a thunk
 * @param firstForced the argument that a function forces before it does anything else, or -1
 * @param escaping one bit for each argument that {@linkplain Variable#escapes escapes}
 */
@SuppressWarnings("ArrayRecordComponent") // Headers are never compared.
public record UnitHeader(
    int sourceOffset,
    int firstVariable,
    int linkDepth,
    int frameSize,
    boolean linked,
    boolean capturesLink,
    int[] captured,
    int arity,
    int firstForced,
    int escaping) {
  private static final int[] NONE = {};
  private static final int LINKED = 1;
  private static final int CAPTURES_LINK = 2;
  private static final int ARITY_SHIFT = 2;

  public int captureCount() {
    return captured.length + (capturesLink ? 1 : 0);
  }

  void write(CodeBuffer out) {
    out.number((linked ? LINKED : 0) | (capturesLink ? CAPTURES_LINK : 0) | arity << ARITY_SHIFT);
    out.number(sourceOffset);
    out.number(firstVariable);
    out.number(linkDepth);
    out.number(frameSize);
    out.number(captured.length);
    for (int variable : captured) {
      out.number(variable);
    }
    if (arity > 0) {
      out.number(firstForced + 1L);
      out.number(escaping);
    }
  }

  static UnitHeader read(CodeReader in) {
    int flags = in.number();
    int arity = flags >> ARITY_SHIFT;
    return new UnitHeader(
        in.number(),
        in.number(),
        in.number(),
        in.number(),
        (flags & LINKED) != 0,
        (flags & CAPTURES_LINK) != 0,
        numbers(in),
        arity,
        arity > 0 ? in.number() - 1 : -1,
        arity > 0 ? in.number() : 0);
  }

  private static int[] numbers(CodeReader in) {
    int count = in.number();
    int[] numbers = count == 0 ? NONE : new int[count];
    for (int i = 0; i < count; i++) {
      numbers[i] = in.number();
    }
    return numbers;
  }
}
