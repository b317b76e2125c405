package org.graupel.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.graupel.store.BuildEvent;
import org.graupel.store.StorePath;

/** Turns a builder's output into events, and remembers its last lines. */
final class BuildLog {
  /** Longer lines are split, so that a builder cannot fill the heap. */
  private static final int MAX_LINE = 1 << 16;

  private static final Pattern PHASE = Pattern.compile("\"phase\"\\s*:\\s*\"([^\"]*)\"");

  private final StorePath derivation;
  private final int tailLength;
  private final Consumer<BuildEvent> events;
  private final Deque<String> tail = new ArrayDeque<>();
  private final ByteArrayOutputStream line = new ByteArrayOutputStream();
  private String lastLine = "";

  BuildLog(StorePath derivation, int tailLength, Consumer<BuildEvent> events) {
    this.derivation = derivation;
    this.tailLength = tailLength;
    this.events = events;
  }

  /** Reads to the end, and copies every byte to {@code stored}. */
  void read(InputStream output, OutputStream stored) throws IOException {
    byte[] buffer = new byte[8192];
    for (int count = output.read(buffer); count >= 0; count = output.read(buffer)) {
      stored.write(buffer, 0, count);
      int start = 0;
      for (int i = 0; i < count; i++) {
        if (buffer[i] == '\n') {
          line.write(buffer, start, i - start);
          endLine();
          start = i + 1;
        }
      }
      line.write(buffer, start, count - start);
      if (line.size() >= MAX_LINE) {
        endLine();
      }
    }
    if (line.size() > 0) {
      endLine();
    }
  }

  List<String> tail() {
    return List.copyOf(tail);
  }

  String lastLine() {
    return lastLine;
  }

  private void endLine() {
    String text = line.toString(UTF_8);
    line.reset();
    if (text.startsWith("@nix {")) {
      Matcher phase = PHASE.matcher(text);
      if (phase.find()) {
        events.accept(new BuildEvent.Phase(derivation, phase.group(1)));
      }
      return;
    }
    // A progress bar redraws its line after a carriage return: keep the last drawing.
    int end = text.endsWith("\r") ? text.length() - 1 : text.length();
    lastLine = text.substring(text.lastIndexOf('\r', end - 1) + 1, end);
    tail.add(lastLine);
    if (tail.size() > tailLength) {
      tail.remove();
    }
    events.accept(new BuildEvent.LogLine(derivation, lastLine));
  }
}
