package org.graupel.cli.output;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SequencedMap;
import java.util.Set;
import java.util.StringJoiner;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.graupel.api.Event;
import org.graupel.cli.command.Sizes;
import org.graupel.cli.process.Terminal;
import org.graupel.store.BuildEvent;
import org.graupel.store.BuildPlan;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.jspecify.annotations.Nullable;

/**
 * Counts builds, copies and downloads, times evaluation, and keeps a terminal's status line up to
 * date. Thread-safe.
 */
final class Progress {
  private static final int PAUSE_MILLIS = 80;

  private record Transfer(long bytes, long total) {}

  /** When an evaluation started, and how many writes to standard output had happened by then. */
  private record EvaluationStart(long nanos, long writes) {}

  private final Terminal terminal;
  private final Set<StorePath> builds = new HashSet<>();
  private final Set<StorePath> built = new HashSet<>();
  private final Set<StorePath> failed = new HashSet<>();
  private final Set<StorePath> copied = new HashSet<>();
  private final Map<StorePath, Transfer> copies = new HashMap<>();
  private final Map<StorePath, String> phases = new HashMap<>();

  /** The status text of each running build, copy or download. The most recently updated is last. */
  private final SequencedMap<Object, String> running = new LinkedHashMap<>();

  private long plannedBytes;
  private @Nullable EvaluationStart evaluation;

  /** The evaluation time that was last drawn, or -1 if the line shows a build or transfer. */
  private long seconds;

  private @Nullable Thread painter;

  Progress(Terminal terminal) {
    this.terminal = terminal;
  }

  synchronized void accept(BuildEvent event) {
    switch (event) {
      case BuildEvent.Planned(BuildPlan plan) -> {
        builds.addAll(plan.builds());
        plan.fetches().forEach(path -> copies.putIfAbsent(path, new Transfer(0, 0)));
        plannedBytes += plan.narSize();
      }
      case BuildEvent.Waiting(StorePath path) ->
          setActivity(path, "waiting for another build of " + name(path));
      case BuildEvent.Started(StorePath path, String _) -> building(path, "");
      case BuildEvent.Phase(StorePath path, String name) -> {
        phases.put(path, " (" + name + ")");
        building(path, "");
      }
      case BuildEvent.LogLine(StorePath path, String line) ->
          building(path, line.isBlank() ? "" : ": " + line.strip());
      case BuildEvent.Finished(StorePath path) -> end(path, built);
      case BuildEvent.Failed(StorePath path, StoreException _) -> end(path, failed);
      case BuildEvent.CopyStarted(StorePath path, String _, String _) -> {
        copies.putIfAbsent(path, new Transfer(0, 0));
        setActivity(path, "copying " + path.name());
      }
      case BuildEvent.CopyProgress(StorePath path, long bytes, long total) ->
          copies.put(path, new Transfer(bytes, total));
      case BuildEvent.CopyFinished(StorePath path) -> {
        copies.merge(
            path, new Transfer(0, 0), (last, _) -> new Transfer(last.total(), last.total()));
        copied.add(path);
        running.remove(path);
      }
      case BuildEvent.CopyFailed(StorePath path, StoreException _) -> {
        copies.remove(path);
        running.remove(path);
      }
    }
  }

  synchronized void accept(Event.Download download) {
    if (download.finished()) {
      running.remove(download.url());
    } else {
      setActivity(
          download.url(),
          "downloading (" + amount(download.bytes(), download.total()) + ") " + download.url());
    }
  }

  /**
   * Starts timing an evaluation. The time is shown after one second, until the first result or
   * {@link #clearStatus}.
   */
  synchronized void evaluating() {
    evaluation = new EvaluationStart(System.nanoTime(), terminal.writes());
    seconds = 0;
    startPainter();
  }

  /** Removes the status line at once, and resets all counts. */
  synchronized void clearStatus() {
    Stream.of(builds, built, failed, copied).forEach(Set::clear);
    Stream.of(copies, phases, running).forEach(Map::clear);
    plannedBytes = 0;
    evaluation = null;
    terminal.setStatus("");
  }

  private void building(StorePath path, String detail) {
    builds.add(path);
    setActivity(path, "building " + name(path) + phases.getOrDefault(path, "") + detail);
  }

  private void end(StorePath path, Set<StorePath> how) {
    running.remove(path);
    if (builds.contains(path)) {
      how.add(path);
    }
  }

  private void setActivity(Object subject, String text) {
    running.putLast(subject, text);
    seconds = -1;
    startPainter();
  }

  private void startPainter() {
    if (painter == null) {
      painter = Thread.ofPlatform().daemon().name("graupel-progress").start(this::paint);
    }
  }

  /**
   * Redraws at a fixed rate, since events arrive far more often than a terminal should be updated.
   */
  private void paint() {
    do {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(PAUSE_MILLIS));
    } while (draw());
  }

  private synchronized boolean draw() {
    if (running.isEmpty()) {
      if (drawEvaluation()) {
        return true;
      }
      evaluation = null;
      terminal.setStatus("");
      painter = null;
      return false;
    }
    StringJoiner counts = new StringJoiner(", ", "[", "] ").setEmptyValue("");
    if (!builds.isEmpty()) {
      counts.add(built.size() + "/" + builds.size() + " built");
    }
    if (!failed.isEmpty()) {
      counts.add(failed.size() + " failed");
    }
    if (!copies.isEmpty()) {
      long bytes = copies.values().stream().mapToLong(Transfer::bytes).sum();
      long total =
          Math.max(plannedBytes, copies.values().stream().mapToLong(Transfer::total).sum());
      counts.add(copied.size() + "/" + copies.size() + " copied (" + amount(bytes, total) + ")");
    }
    if (running.size() > 1) {
      counts.add(running.size() + " running");
    }
    terminal.setStatus(counts + running.lastEntry().getValue());
    return true;
  }

  /** Returns false once there is no evaluation to show. */
  private boolean drawEvaluation() {
    if (evaluation == null) {
      return false;
    }
    long now = TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - evaluation.nanos());
    if (now == seconds) {
      return true;
    }
    seconds = now;
    // A child such as git or ssh may be asking for a password on this line.
    boolean hidden = now == 0 || ProcessHandle.current().children().findAny().isPresent();
    return terminal.setStatusBeforeResults(
        evaluation.writes(), hidden ? "" : "evaluating (" + now + " s)");
  }

  private static String amount(long bytes, long total) {
    return Sizes.show(bytes) + (total > 0 ? " of " + Sizes.show(total) : "");
  }

  private static String name(StorePath derivation) {
    return derivation.name().replaceFirst("\\.drv$", "");
  }
}
