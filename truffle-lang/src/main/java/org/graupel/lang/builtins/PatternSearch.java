package org.graupel.lang.builtins;

import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;
import org.graupel.lang.limits.Meter;
import org.graupel.lang.value.NixList;

/**
 * Finds the first of many patterns that starts at a place in a text, in linear time overall. It is
 * an Aho-Corasick automaton of the reversed patterns. Run backwards, its state at a place stands
 * for all patterns that start there.
 */
final class PatternSearch {
  /**
   * Below this, in either the patterns or the text, trying each pattern at each place is quicker.
   */
  private static final int MIN_BYTES = 1024;

  private static final int MIN_WINDOW = 1 << 14;
  private static final int NODE_BYTES = 3 * Integer.BYTES + 1;
  private static final int NONE = Integer.MAX_VALUE;

  /** No edge leads to the root, so it also stands for a missing child or sibling. */
  private static final int ROOT = 0;

  private final byte[] text;

  // The trie, by node.
  private byte[] label = new byte[64];
  private int[] firstChild = new int[64];
  private int[] nextSibling = new int[64];

  /** The lowest index of a pattern that ends at this node or at one of its fallbacks. */
  private int[] pattern = new int[64];

  /** The node of the longest proper suffix that is in the trie. */
  private final int[] fallback;

  private int size = 1;
  private int longest;

  /** The answers for the places from {@link #windowStart} up to {@link #windowEnd}. */
  private final int[] window;

  private int windowStart;
  private int windowEnd;

  static boolean isWorthIt(long patternBytes, int textBytes) {
    return patternBytes >= MIN_BYTES && textBytes >= MIN_BYTES;
  }

  PatternSearch(byte[][] patterns, byte[] text) {
    this.text = text;
    pattern[ROOT] = NONE;
    // A list may hold one long string very many times.
    Set<byte[]> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    for (int i = 0; i < patterns.length; i++) {
      Meter.poll();
      if (patterns[i].length <= text.length && seen.add(patterns[i])) {
        insert(patterns[i], i);
      }
    }
    int windowSize = Math.min(Math.max(MIN_WINDOW, longest), text.length) + 1;
    Meter.charge((2L * size + windowSize) * Integer.BYTES);
    fallback = new int[size];
    window = new int[windowSize];
    linkFallbacks();
  }

  /** The index of the first pattern that starts here, or -1. The places must ascend. */
  int firstAt(int place) {
    if (place >= windowEnd) {
      scanFrom(place);
    }
    int found = window[place - windowStart];
    return found == NONE ? -1 : found;
  }

  private void scanFrom(int start) {
    windowStart = start;
    windowEnd = (int) Math.min((long) start + window.length, text.length + 1L);
    int state = ROOT;
    for (int at = (int) Math.min((long) windowEnd + longest, text.length); at >= start; at--) {
      Meter.poll(at);
      state = at == text.length ? ROOT : step(state, text[at]);
      if (at < windowEnd) {
        window[at - start] = pattern[state];
      }
    }
  }

  private void insert(byte[] bytes, int index) {
    longest = Math.max(longest, bytes.length);
    int node = ROOT;
    for (int i = bytes.length - 1; i >= 0; i--) {
      Meter.poll(i);
      int next = child(node, bytes[i]);
      node = next != ROOT ? next : addChild(node, bytes[i]);
    }
    pattern[node] = Math.min(pattern[node], index);
  }

  private int addChild(int parent, byte value) {
    if (size == label.length) {
      int capacity = NixList.checkedSize(size * 3L / 2);
      Meter.charge((long) capacity * NODE_BYTES);
      label = Arrays.copyOf(label, capacity);
      firstChild = Arrays.copyOf(firstChild, capacity);
      nextSibling = Arrays.copyOf(nextSibling, capacity);
      pattern = Arrays.copyOf(pattern, capacity);
    }
    int node = size++;
    label[node] = value;
    pattern[node] = NONE;
    nextSibling[node] = firstChild[parent];
    firstChild[parent] = node;
    return node;
  }

  /** Breadth first, since a node's fallback is nearer to the root than the node. */
  private void linkFallbacks() {
    int[] queue = new int[size];
    for (int head = 0, tail = 1; head < tail; head++) {
      Meter.poll(head);
      int parent = queue[head];
      for (int node = firstChild[parent]; node != ROOT; node = nextSibling[node]) {
        fallback[node] = parent == ROOT ? ROOT : step(fallback[parent], label[node]);
        pattern[node] = Math.min(pattern[node], pattern[fallback[node]]);
        queue[tail++] = node;
      }
    }
  }

  private int step(int state, byte value) {
    for (int node = state; ; node = fallback[node]) {
      int next = child(node, value);
      if (next != ROOT || node == ROOT) {
        return next;
      }
    }
  }

  private int child(int parent, byte value) {
    int node = firstChild[parent];
    while (node != ROOT && label[node] != value) {
      node = nextSibling[node];
    }
    return node;
  }
}
