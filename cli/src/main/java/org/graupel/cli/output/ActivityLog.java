package org.graupel.cli.output;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.graupel.api.Event;
import org.graupel.cli.process.Terminal;
import org.graupel.store.BuildEvent;
import org.graupel.store.BuildPlan;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;

/**
 * Reports builds, copies and downloads as the activities of Nix's JSON log, which tools such as
 * nix-output-monitor read. Thread-safe.
 */
final class ActivityLog {
  // Nix's numbers for the types of activities.
  private static final int COPY_PATH = 100;
  private static final int FILE_TRANSFER = 101;
  private static final int BUILDS = 104;
  private static final int BUILD = 105;
  private static final int BUILD_WAITING = 111;

  // And for the types of their results.
  private static final int LOG_LINE = 101;
  private static final int PHASE = 104;
  private static final int PROGRESS = 105;

  private record Key(int type, Object subject) {}

  private final Terminal terminal;
  private final StoreDirectory directory;
  private final Map<Key, Long> running = new HashMap<>();

  /** Several processes may write to one log, so the numbers start with the process's. */
  private long lastId = ProcessHandle.current().pid() << 32;

  private int planned;
  private int built;
  private int failed;

  ActivityLog(Terminal terminal, StoreDirectory directory) {
    this.terminal = terminal;
    this.directory = directory;
  }

  /** Takes an event, with the line that a text log has for it, if any. */
  synchronized void accept(BuildEvent event, String text) {
    switch (event) {
      case BuildEvent.Planned(BuildPlan plan) -> {
        planned += plan.builds().size();
        countBuilds();
      }
      case BuildEvent.Waiting(StorePath path) ->
          start(new Key(BUILD_WAITING, path), Terminal.Level.WARNING, text);
      case BuildEvent.Started(StorePath path, String machine) -> {
        stop(new Key(BUILD_WAITING, path));
        start(
            new Key(BUILD, path), Terminal.Level.INFO, text, directory.print(path), machine, 1, 1);
        countBuilds();
      }
      case BuildEvent.Phase(StorePath path, String name) ->
          result(new Key(BUILD, path), PHASE, name);
      case BuildEvent.LogLine(StorePath path, String line) ->
          result(new Key(BUILD, path), LOG_LINE, line);
      case BuildEvent.Finished(StorePath path) -> {
        built++;
        endBuild(path);
      }
      case BuildEvent.Failed(StorePath path, StoreException _) -> {
        failed++;
        endBuild(path);
      }
      case BuildEvent.CopyStarted(StorePath path, String from, String to) ->
          start(
              new Key(COPY_PATH, path), Terminal.Level.INFO, text, directory.print(path), from, to);
      case BuildEvent.CopyProgress(StorePath path, long bytes, long total) ->
          result(new Key(COPY_PATH, path), PROGRESS, bytes, total, 0, 0);
      case BuildEvent.CopyFinished(StorePath path) -> stop(new Key(COPY_PATH, path));
      case BuildEvent.CopyFailed(StorePath path, StoreException _) ->
          stop(new Key(COPY_PATH, path));
    }
  }

  synchronized void accept(Event.Download download) {
    Key key = new Key(FILE_TRANSFER, download.url());
    start(key, Terminal.Level.DETAIL, "downloading '" + download.url() + "'", download.url());
    result(key, PROGRESS, download.bytes(), Math.max(0, download.total()), 0, 0);
    if (download.finished()) {
      stop(key);
    }
  }

  /** Ends the activities that are left, as after a cancelled build. */
  synchronized void stopAll() {
    List.copyOf(running.keySet()).forEach(this::stop);
    planned = built = failed = 0;
  }

  private void endBuild(StorePath derivation) {
    stop(new Key(BUILD_WAITING, derivation));
    stop(new Key(BUILD, derivation));
    countBuilds();
  }

  private void countBuilds() {
    Key all = new Key(BUILDS, "");
    start(all, Terminal.Level.ERROR, "");
    result(
        all,
        PROGRESS,
        built,
        Math.max(planned, built + failed),
        running.keySet().stream().filter(key -> key.type == BUILD).count(),
        failed);
  }

  private void start(Key key, Terminal.Level level, String text, Object... fields) {
    if (running.putIfAbsent(key, lastId + 1) == null) {
      Map<String, Object> entry =
          new HashMap<>(
              Map.of(
                  "action",
                  "start",
                  "id",
                  ++lastId,
                  "level",
                  level.number(),
                  "parent",
                  0,
                  "text",
                  text.replaceFirst("\\.{3}$", ""),
                  "type",
                  key.type));
      if (fields.length > 0) {
        entry.put("fields", List.of(fields));
      }
      terminal.emit(entry);
    }
  }

  private void result(Key key, int type, Object... fields) {
    Long id = running.get(key);
    if (id != null) {
      terminal.emit(Map.of("action", "result", "id", id, "type", type, "fields", List.of(fields)));
    }
  }

  private void stop(Key key) {
    Long id = running.remove(key);
    if (id != null) {
      terminal.emit(Map.of("action", "stop", "id", id));
    }
  }
}
