package org.graupel.lang.value;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** How the names of two sets interleave in {@code left // right}. */
final class LayoutMergePlan {
  final KeyTable left;
  final KeyTable right;
  final KeyTable result;

  /**
   * For each right slot: the left slot that it replaces, or the complement of the one it precedes.
   */
  final int[] places;

  /** The last merge with this plan, which is often the next one too. */
  @Nullable ShapeMerge lastMerge;

  LayoutMergePlan(KeyTable left, KeyTable right) {
    this.left = left;
    this.right = right;
    this.places = new int[right.names.length];
    int size = left.names.length + findPlaces();
    if (size == right.names.length || size == left.names.length) {
      this.result = size == right.names.length ? right : left;
    } else {
      Symbol[] names = new Symbol[size];
      apply(left.names, right.names, names);
      this.result = new KeyTable(names);
    }
  }

  /** Fills {@link #places} and counts the names that are new. */
  private int findPlaces() {
    int added = 0;
    int next = 0;
    for (int i = 0; i < places.length; i++) {
      places[i] = left.gallop(right.names[i], next);
      next = places[i] < 0 ? ~places[i] : places[i] + 1;
      if (places[i] < 0) {
        // All that precede the next left name go to the same place.
        int end = next == left.names.length ? places.length : right.gallop(left.names[next], i + 1);
        end = end < 0 ? ~end : end;
        Arrays.fill(places, i + 1, end, places[i]);
        added += end - i;
        i = end - 1;
      }
    }
    return added;
  }

  /** Merges cells. It makes the array itself, so that the compiler can leave out most barriers. */
  Object[] cells(Object[] fromLeft, Object[] fromRight) {
    Object[] into = new Object[result.names.length];
    int next = 0;
    int at = 0;
    for (int i = 0; i < places.length; i++) {
      int place = places[i];
      int run = (place < 0 ? ~place : place) - next;
      copy(fromLeft, next, into, at, run);
      at += run;
      next += place < 0 ? run : run + 1;
      int count = together(i);
      copy(fromRight, i, into, at, count);
      at += count;
      i += count - 1;
    }
    copy(fromLeft, next, into, at, fromLeft.length - next);
    return into;
  }

  /** How many right names, from this one on, go in with no left name between them. */
  private int together(int first) {
    int end = first + 1;
    while (end < places.length && places[end] == places[first]) {
      end++;
    }
    return end - first;
  }

  private static void copy(Object[] from, int start, Object[] into, int at, int count) {
    if (count > 8) {
      System.arraycopy(from, start, into, at, count);
    } else {
      for (int i = 0; i < count; i++) {
        into[at + i] = from[start + i];
      }
    }
  }

  /** Merges two other arrays that run parallel to the names. An absent array stands for nulls. */
  void apply(
      @Nullable Object @Nullable [] fromLeft,
      @Nullable Object @Nullable [] fromRight,
      @Nullable Object[] into) {
    int next = 0;
    int at = 0;
    for (int i = 0; i < places.length; i++) {
      int place = places[i];
      int run = (place < 0 ? ~place : place) - next;
      if (run > 0 && fromLeft != null) {
        System.arraycopy(fromLeft, next, into, at, run);
      }
      at += run;
      next += place < 0 ? run : run + 1;
      int count = together(i);
      if (fromRight != null) {
        System.arraycopy(fromRight, i, into, at, count);
      }
      at += count;
      i += count - 1;
    }
    if (fromLeft != null) {
      System.arraycopy(fromLeft, next, into, at, fromLeft.length - next);
    }
  }
}
