package org.graupel.lang.value;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import java.util.Arrays;
import java.util.Collection;
import org.graupel.lang.limits.Meter;
import org.graupel.lang.source.NixError;

/** A list of cells. */
public final class NixList {
  public static final NixList EMPTY = new NixList(new Object[0]);

  /** The longest array that every JVM can allocate. */
  public static final int MAX_SIZE = Integer.MAX_VALUE - 8;

  private final Object[] cells;

  public NixList(Object[] cells) {
    this.cells = cells;
  }

  public static NixList of(Collection<?> cells) {
    Meter.charge((long) cells.size() * Meter.CELL_BYTES);
    return new NixList(cells.toArray());
  }

  public Object[] cells() {
    return cells;
  }

  public int size() {
    return cells.length;
  }

  @TruffleBoundary
  public NixList concat(NixList other) {
    if (cells.length == 0 || other.cells.length == 0) {
      return cells.length == 0 ? other : this;
    }
    Object[] joined = Arrays.copyOf(cells, checkedSize((long) cells.length + other.cells.length));
    System.arraycopy(other.cells, 0, joined, cells.length, other.cells.length);
    return new NixList(joined);
  }

  @TruffleBoundary
  public static NixList concat(NixList[] lists) {
    long size = 0;
    NixList lastFilled = EMPTY;
    for (NixList list : lists) {
      size += list.cells.length;
      lastFilled = list.cells.length > 0 ? list : lastFilled;
    }
    if (size == lastFilled.cells.length) {
      return lastFilled;
    }
    Object[] joined = new Object[checkedSize(size)];
    int at = 0;
    for (NixList list : lists) {
      System.arraycopy(list.cells, 0, joined, at, list.cells.length);
      at += list.cells.length;
    }
    return new NixList(joined);
  }

  /** Refuses a size that no array or limit allows. Call this before allocating the cells. */
  public static int checkedSize(long size) {
    if (size > MAX_SIZE) {
      throw new NixError(
          NixError.Kind.LIMIT, "cannot create list of size " + size + "; the limit is " + MAX_SIZE);
    }
    Meter.charge(size * Meter.CELL_BYTES);
    return (int) size;
  }
}
