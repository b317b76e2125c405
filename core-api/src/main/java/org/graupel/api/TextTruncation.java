package org.graupel.api;

import com.google.common.base.Strings;

/** Shortens attribute values, which may be whole scripts, to fit on one line. */
final class TextTruncation {
  private static final int LENGTH = 160;
  private static final int CONTEXT = 24;

  private TextTruncation() {}

  static String of(String text) {
    String start = text.length() > LENGTH ? text.substring(0, LENGTH) + "…" : text;
    return '"' + start.replace("\n", "\\n").replaceAll("\\p{Cntrl}", " ") + '"';
  }

  /** The parts in which two texts differ, with a little on each side. */
  static String ofChange(String before, String after) {
    int head = Strings.commonPrefix(before, after).length();
    int tail = Strings.commonSuffix(before.substring(head), after.substring(head)).length();
    return middle(before, head - CONTEXT, tail - CONTEXT)
        + " → "
        + middle(after, head - CONTEXT, tail - CONTEXT);
  }

  private static String middle(String text, int head, int tail) {
    return of(
        (head > 0 ? "…" : "")
            + text.substring(Math.max(0, head), text.length() - Math.max(0, tail))
            + (tail > 0 ? "…" : ""));
  }
}
