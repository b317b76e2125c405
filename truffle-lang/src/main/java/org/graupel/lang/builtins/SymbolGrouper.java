package org.graupel.lang.builtins;

import org.graupel.lang.limits.Meter;
import org.graupel.lang.value.NixList;
import org.graupel.lang.value.Symbol;

/** Sorts a sequence of names, and groups the places at which each stands. */
final class SymbolGrouper {
  private static final int INSERTION_LIMIT = 12;
  private static final int POLLED_SIZE = 1024;

  private final Symbol[] sequence;

  /** The places, by name and then in their own order. */
  private final int[] places;

  /** Where each group starts in {@link #places}, and where the last ends. */
  private final int[] starts;

  private final Symbol[] names;

  SymbolGrouper(Symbol[] sequence) {
    this.sequence = sequence;
    // The places, the starts and the spare room for sorting.
    Meter.charge(sequence.length * 5L / 2 * Integer.BYTES);
    places = new int[sequence.length];
    for (int i = 0; i < places.length; i++) {
      places[i] = i;
    }
    sort(
        0,
        places.length,
        places.length > INSERTION_LIMIT ? new int[places.length / 2 + 1] : places);
    starts = new int[places.length + 1];
    int count = 0;
    for (int i = 0; i < places.length; i++) {
      if (i == 0 || sequence[places[i]] != sequence[places[i - 1]]) {
        starts[count++] = i;
      }
    }
    starts[count] = places.length;
    names = new Symbol[count];
    for (int i = 0; i < count; i++) {
      names[i] = sequence[first(i)];
    }
  }

  int size() {
    return names.length;
  }

  /** The distinct names, sorted. */
  Symbol[] names() {
    return names;
  }

  /** The first place of a group's name. */
  int first(int group) {
    return places[starts[group]];
  }

  /** For each name, the list of the cells that stand in its places. */
  Object[] lists(Object[] cells) {
    Object[] lists = new Object[names.length];
    for (int group = 0; group < lists.length; group++) {
      Meter.poll(group);
      Object[] members = new Object[NixList.checkedSize(starts[group + 1] - starts[group])];
      for (int i = 0; i < members.length; i++) {
        members[i] = cells[places[starts[group] + i]];
      }
      lists[group] = new NixList(members);
    }
    return lists;
  }

  /** A merge sort, as the JDK sorts no integers by a key. Sorted input takes linear time. */
  private void sort(int from, int to, int[] spare) {
    if (to - from <= INSERTION_LIMIT) {
      for (int next = from + 1; next < to; next++) {
        int place = places[next];
        int at = next;
        for (; at > from && precedes(place, places[at - 1]); at--) {
          places[at] = places[at - 1];
        }
        places[at] = place;
      }
      return;
    }
    if (to - from > POLLED_SIZE) {
      Meter.poll();
    }
    int middle = (from + to) >>> 1;
    sort(from, middle, spare);
    sort(middle, to, spare);
    if (precedes(places[middle], places[middle - 1])) {
      System.arraycopy(places, from, spare, 0, middle - from);
      for (int left = 0, right = middle, at = from; left < middle - from; at++) {
        places[at] =
            right < to && precedes(places[right], spare[left]) ? places[right++] : spare[left++];
      }
    }
  }

  private boolean precedes(int a, int b) {
    return sequence[a].compareTo(sequence[b]) < 0;
  }
}
