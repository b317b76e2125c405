package org.graupel.runtime.build;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.graupel.runtime.config.BuildSettings;
import org.graupel.runtime.goal.BuildErrors;
import org.graupel.store.BuildEvent;
import org.graupel.store.BuildException;
import org.graupel.store.Bytes;
import org.graupel.store.LogStore;
import org.graupel.store.Store;
import org.graupel.store.StorePath;

/** Stores a builder's output, turns it into events, and remembers its last lines. Thread-safe. */
final class BuildLog implements AutoCloseable {
  /** Longer lines are split, so that a builder cannot fill the heap. */
  private static final int MAX_LINE = 1 << 16;

  private static final Pattern PHASE = Pattern.compile("\"phase\"\\s*:\\s*\"([^\"]*)\"");

  private static final Pattern ACTION = Pattern.compile("\"action\"\\s*:\\s*\"");

  private final StorePath derivation;
  private final BuildSettings settings;

  private final int tailLength;
  private final Consumer<BuildEvent> events;
  private final OutputStream stored;
  private final Deque<String> tail = new ArrayDeque<>();
  private final ByteArrayOutputStream line = new ByteArrayOutputStream();
  private final long started = System.nanoTime();
  private long lastWrite = started;
  private long size;
  private String lastLine = "";

  BuildLog(Store store, StorePath derivation, BuildSettings settings, Consumer<BuildEvent> events)
      throws IOException {
    this.derivation = derivation;
    this.settings = settings;

    this.tailLength = settings.logLines;
    this.events = events;
    LogStore logs = settings.keepLog ? store.capability(LogStore.class).orElse(null) : null;
    this.stored = logs == null ? OutputStream.nullOutputStream() : logs.writeLog(derivation);
  }

  synchronized void write(byte[] bytes, int count) throws IOException {
    stored.write(bytes, 0, count);
    size += count;
    lastWrite = System.nanoTime();
    int start = 0;
    for (int i = 0; i < count; i++) {
      if (bytes[i] == '\n') {
        line.write(bytes, start, i - start);
        endLine();
        start = i + 1;
      }
    }
    line.write(bytes, start, count - start);
    if (line.size() >= MAX_LINE) {
      endLine();
    }
  }

  /** The last lines, an unfinished one included. */
  synchronized List<String> tail() {
    flush();
    return List.copyOf(tail);
  }

  synchronized String lastLine() {
    flush();
    return lastLine;
  }

  synchronized long size() {
    return size;
  }

  long secondsSinceStart() {
    return TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - started);
  }

  synchronized long secondsOfSilence() {
    return TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - lastWrite);
  }

  private void flush() {
    if (line.size() > 0) {
      endLine();
    }
  }

  private void endLine() {
    String text = Bytes.unsafeWrap(line.toByteArray()).toText();
    line.reset();
    if (text.equals("\2")) {
      return; // An external builder says so that it has started.
    } else if (text.startsWith("@nix ")) {
      if (!ACTION.matcher(text).find()) {
        settings.warn("Unable to handle a JSON message from the derivation builder: " + text);
      }

      java.util.regex.Matcher phase = PHASE.matcher(text);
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

  @Override
  public synchronized void close() throws IOException {
    stored.close();
  }

  /**
   * Throws if the build exceeds {@code timeout}, {@code max-silent-time} or {@code
   * max-build-log-size}.
   */
  void checkLimits(BuildSettings settings, BuildErrors errors) {
    if (settings.timeout > 0 && secondsSinceStart() >= settings.timeout) {
      throw stopped(
          errors,
          BuildException.Kind.TIMED_OUT,
          "timed out after " + settings.timeout + " seconds");
    } else if (settings.maxSilentTime > 0 && secondsOfSilence() >= settings.maxSilentTime) {
      throw stopped(
          errors,
          BuildException.Kind.TIMED_OUT,
          "timed out after " + settings.maxSilentTime + " seconds of silence");
    } else if (settings.maxLogSize > 0 && size() > settings.maxLogSize) {
      throw stopped(
          errors,
          BuildException.Kind.LOG_TOO_LARGE,
          "killed after writing more than " + settings.maxLogSize + " bytes of log output");
    }
  }

  private BuildException stopped(BuildErrors errors, BuildException.Kind kind, String reason) {
    errors.builderStopped(tail());
    return errors.of(kind, reason);
  }
}
