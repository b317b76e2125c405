package org.graupel.lang.source;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Lays an error out for people: the cause, its source line, then the trace from the inside out. */
public final class ErrorReport {
  private static final int SHORT_TRACE = 6;
  private static final int LONGEST_CYCLE = 64;
  private static final int EXCERPT_REACH = 80;
  private static final Pattern PASSWORD = Pattern.compile("(://[^\\s/:@\"]*+:)([^\\s/@\"]++)(?=@)");
  private static final String RED = "\u001b[31;1m";
  private static final String BLUE = "\u001b[34;1m";
  private static final String YELLOW = "\u001b[33;1m";
  private static final String BOLD = "\u001b[1m";
  private static final String PLAIN = "\u001b[0m";

  /** A trace step; equal steps in a row are recursion. */
  private record Step(@Nullable Position position, String text, boolean explicit) {}

  private final StringBuilder out = new StringBuilder();
  private final NixError reported;
  private final boolean colour;

  private ErrorReport(NixError reported, boolean colour) {
    this.reported = reported;
    this.colour = colour;
  }

  /** The report, without a final line break. */
  public static String render(NixError error, boolean fullTrace, boolean colour) {
    ErrorReport report = new ErrorReport(error, colour);
    report.cause(error);
    List<Step> steps = new ArrayList<>();
    for (NixError.Frame frame : error.frames()) {
      steps.add(new Step(frame.position(), frame.text(), frame.explicit()));
    }
    report.trace(steps, fullTrace);
    // A source line may hold a URL with a password. The stars keep the caret in its place.
    String text =
        PASSWORD
            .matcher(report.out)
            .replaceAll(found -> "$1" + "*".repeat(found.group(2).length()))
            .stripTrailing();
    // Nixpkgs colours some of its own messages.
    return colour ? text : text.replaceAll("\\e\\[[0-9;]*m", "");
  }

  private void cause(NixError error) {
    String message = requireNonNull(error.getMessage()).stripTrailing();
    out.append(paint(RED, "error:")).append(' ');
    out.append(paint(BOLD, message.replace("\n", "\n       "))).append('\n');
    Position position = error.position();
    if (position != null) {
      out.append("       at ").append(paint(BLUE, reported.show(position))).append(":\n");
      excerpt(position);
    }
    String hint = error.hint();
    if (hint != null) {
      out.append("       ").append(paint(YELLOW, hint)).append('\n');
    }
  }

  private void excerpt(Position position) {
    SourceFile file = position.file();
    byte[] text = file.textIfAvailable();
    if (text == null) {
      return;
    }
    // The end of a file is shown after its last line, not on the empty one that follows.
    boolean pastEnd =
        position.offset() == text.length && position.column() == 1 && position.line() > 1;
    int line = position.line() - (pastEnd ? 1 : 0);
    int lineStart = file.lineStart(line);
    int lineEnd = file.lineEnd(line);
    int at = Math.min(position.offset(), lineEnd);
    int from = Math.max(lineStart, at - EXCERPT_REACH);
    int to = Math.min(lineEnd, at + EXCERPT_REACH);
    String before = (from > lineStart ? "…" : "") + printable(text, from, at);
    String after = printable(text, at, to) + (to < lineEnd ? "…" : "");
    String number = Integer.toString(line);
    out.append("       ").append(number).append(" | ").append((before + after).stripTrailing());
    out.append("\n       ").append(" ".repeat(number.length())).append(" | ");
    before.codePoints().forEach(c -> out.append(c == '\t' ? '\t' : ' '));
    out.append(paint(RED, "^")).append('\n');
  }

  /** Source text without the control characters that would act on a terminal. */
  private static String printable(byte[] text, int from, int to) {
    return new String(text, from, to - from, UTF_8).replaceAll("[\\p{Cc}&&[^\\t]]", "�");
  }

  private void trace(List<Step> steps, boolean full) {
    if (!steps.isEmpty()) {
      out.append('\n');
    }
    int shown = 0;
    int hidden = 0;
    for (int i = 0; i < steps.size(); ) {
      int period = period(steps, i);
      int rounds = period == 0 ? 1 : rounds(steps, i, period);
      int length = Math.max(period, 1);
      boolean anyShown = false;
      for (Step step : steps.subList(i, i + length)) {
        if (full || step.explicit() || shown < SHORT_TRACE) {
          step(step);
          shown += step.explicit() ? 0 : 1;
          anyShown = true;
        } else {
          hidden++;
        }
      }
      if (rounds > 1 && anyShown) {
        String what =
            period == 1 ? "the step above repeats " : "the " + period + " steps above repeat ";
        out.append("       (").append(what).append(rounds - 1).append(" more times)\n");
      }
      i += length * rounds;
    }
    if (hidden > 0) {
      out.append("       (").append(hidden).append(hidden == 1 ? " more step" : " more steps");
      out.append("; use '--show-trace' to see the whole trace)\n");
    }
  }

  private void step(Step step) {
    out.append("       … ").append(step.text().stripTrailing().replace("\n", "\n         "));
    Position position = step.position();
    if (position != null) {
      out.append(" at ").append(paint(BLUE, reported.show(position)));
    }
    out.append('\n');
  }

  /** The length of the shortest run from {@code start} that comes three times in a row, or 0. */
  private static int period(List<Step> steps, int start) {
    for (int period = 1; period <= LONGEST_CYCLE; period++) {
      if (rounds(steps, start, period) >= 3) {
        return period;
      }
    }
    return 0;
  }

  private static int rounds(List<Step> steps, int start, int period) {
    int end = start + period;
    while (end < steps.size() && steps.get(end).equals(steps.get(end - period))) {
      end++;
    }
    return (end - start) / period;
  }

  private String paint(String code, String text) {
    return colour ? code + text + PLAIN : text;
  }
}
