package org.graupel.lang.nodes;

import com.oracle.truffle.api.nodes.ExplodeLoop;
import org.graupel.lang.runtime.Captures;
import org.graupel.lang.runtime.Thunk;
import org.jspecify.annotations.Nullable;

/**
 * Where running code finds a variable. An access is packed into a number, so that the interpreter's
 * most frequent step follows no pointer: its kind, an index, and a count of linked frames.
 */
public final class VariableAccess {
  private static final int LOCAL = 0;
  private static final int FIRST = 1;
  private static final int SECOND = 2;
  private static final int THIRD = 3;
  private static final int FOURTH = 4;
  private static final int CLOSURE_OVERFLOW = 5;
  private static final int THUNK_OVERFLOW = 6;
  private static final int LINKED = 7;
  private static final int INDEX_SHIFT = 4;
  private static final int HOPS_SHIFT = 32;

  /** The frame itself, which an inner unit captures as its link. */
  public static final int FRAME = 8;

  /** Fills a field that no capture needs. */
  static final int NOTHING = 9;

  static final int CLOSURE_FIELDS = 2;
  static final int THUNK_FIELDS = 4;

  private VariableAccess() {}

  public static int local(int slot) {
    return slot << INDEX_SHIFT | LOCAL;
  }

  /** The capture with this index, of a closure or a thunk that has {@code count} of them. */
  public static int captured(int index, int count, boolean inClosure) {
    int fields = inClosure ? CLOSURE_FIELDS : THUNK_FIELDS;
    return count <= fields || index < fields - 1
        ? FIRST + index
        : (index - fields + 1) << INDEX_SHIFT | (inClosure ? CLOSURE_OVERFLOW : THUNK_OVERFLOW);
  }

  /** A slot of the linked frame that lies so many hops beyond the captured one. */
  public static long linked(int hops, int slot) {
    return (long) hops << HOPS_SHIFT | (long) slot << INDEX_SHIFT | LINKED;
  }

  /** The slot that an access reads in the running unit's own frame, or -1. */
  public static int localSlot(long access) {
    return kind((int) access) == LOCAL ? (int) access >>> INDEX_SHIFT : -1;
  }

  private static int kind(int access) {
    return access & (1 << INDEX_SHIFT) - 1;
  }

  @SuppressWarnings("NullAway") // The compiler captures all that the code reads.
  public static Object read(long access, Object[] frame, Captures captures) {
    int low = (int) access;
    return kind(low) == LINKED
        ? follow((Object[]) captures.first, (int) (access >>> HOPS_SHIFT))[low >>> INDEX_SHIFT]
        : readFlat(low, frame, captures);
  }

  /**
   * Reads anything but a variable of an outer linked frame. A slot that is not bound yet is null.
   */
  @SuppressWarnings("NullAway") // As above.
  static @Nullable Object readFlat(int access, Object[] frame, Captures captures) {
    return switch (kind(access)) {
      case LOCAL -> frame[access >>> INDEX_SHIFT];
      case FIRST -> captures.first;
      case SECOND -> captures.second;
      case FRAME -> frame;
      case NOTHING -> null;
      default -> readFurther(access, captures);
    };
  }

  @SuppressWarnings("NullAway") // As above.
  private static @Nullable Object readFurther(int access, Captures captures) {
    int kind = kind(access);
    if (kind == CLOSURE_OVERFLOW) {
      return ((Object[]) captures.second)[access >>> INDEX_SHIFT];
    }
    Thunk.Wide wide = (Thunk.Wide) captures;
    return kind == THIRD
        ? wide.third
        : kind == FOURTH ? wide.fourth : ((Object[]) wide.fourth)[access >>> INDEX_SHIFT];
  }

  @ExplodeLoop
  private static Object[] follow(Object[] link, int hops) {
    Object[] frame = link;
    for (int i = 0; i < hops; i++) {
      frame = (Object[]) frame[frame.length - 1];
    }
    return frame;
  }
}
