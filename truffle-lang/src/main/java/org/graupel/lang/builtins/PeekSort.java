package org.graupel.lang.builtins;

import java.util.Arrays;
import java.util.Collections;
import org.graupel.lang.runtime.Calls;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.value.NixList;

/**
 * Munro and Wild's peeksort, with runs of up to 16 sorted by insertion. Any stable sort agrees with
 * Nix on a strict weak order; for any other comparator, the result is Nix's only if we make the
 * same comparisons in the same order.
 */
final class PeekSort {
  private static final int INSERTION_LIMIT = 16;

  private final Object[] cells;
  private final Object less;
  private Object[] spare = {};

  PeekSort(Object[] cells, Object less) {
    this.cells = cells;
    this.less = less;
  }

  void sort() {
    sort(0, cells.length, 0, cells.length);
  }

  /** Sorts a range whose parts before {@code headEnd} and from {@code tailStart} on are sorted. */
  private void sort(int from, int to, int headEnd, int tailStart) {
    if (headEnd == to || tailStart == from) {
      return;
    }
    int middle = from + (to - from) / 2;
    if (to - from <= INSERTION_LIMIT) {
      insert(from, to);
    } else if (middle <= headEnd) {
      sort(headEnd, to, headEnd + 1, tailStart);
      merge(from, headEnd, to);
    } else if (middle >= tailStart) {
      sort(from, tailStart, headEnd, tailStart - 1);
      merge(from, tailStart, to);
    } else {
      splitAtRun(from, middle, to, headEnd, tailStart);
    }
  }

  /** Finds the run through the middle, and splits at the nearer of its ends. */
  private void splitAtRun(int from, int middle, int to, int headEnd, int tailStart) {
    boolean falling = falls(middle);
    int runStart = middle - 1;
    while (runStart > headEnd && falls(runStart) == falling) {
      runStart--;
    }
    int runEnd = middle;
    while (runEnd < tailStart && falls(runEnd) == falling) {
      runEnd++;
    }
    if (falling) {
      Collections.reverse(Arrays.asList(cells).subList(runStart, runEnd));
    }
    if (runStart == from && runEnd == to) {
      return;
    }
    boolean atStart = middle - runStart < runEnd - middle;
    int split = atStart ? runStart : runEnd;
    sort(from, split, headEnd, atStart ? runStart - 1 : runStart);
    sort(split, to, atStart ? runEnd : runEnd + 1, tailStart);
    merge(from, split, to);
  }

  private void insert(int from, int to) {
    for (int next = from + 1; next < to; next++) {
      for (int at = next; at > from && falls(at); at--) {
        Object cell = cells[at];
        cells[at] = cells[at - 1];
        cells[at - 1] = cell;
      }
    }
  }

  private void merge(int from, int split, int to) {
    int count = split - from;
    if (spare.length < count) {
      spare = new Object[NixList.checkedSize(cells.length)];
    }
    System.arraycopy(cells, from, spare, 0, count);
    int left = 0;
    int right = split;
    int at = from;
    while (left < count && right < to) {
      cells[at++] = precedes(cells[right], spare[left]) ? cells[right++] : spare[left++];
    }
    System.arraycopy(spare, left, cells, at, count - left);
  }

  /** Whether the element at {@code index} belongs before its left neighbour. */
  private boolean falls(int index) {
    return precedes(cells[index], cells[index - 1]);
  }

  private boolean precedes(Object a, Object b) {
    return Values.bool(Calls.call(less, a, b));
  }
}
