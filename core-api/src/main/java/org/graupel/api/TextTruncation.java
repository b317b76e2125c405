package org.graupel.api;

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
    int most = Math.min(before.length(), after.length());
    int head = 0;
    while (head < most && before.charAt(head) == after.charAt(head)) {
      head++;
    }
    int tail = 0;
    while (head + tail < most
        && before.charAt(before.length() - 1 - tail) == after.charAt(after.length() - 1 - tail)) {
      tail++;
    }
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
