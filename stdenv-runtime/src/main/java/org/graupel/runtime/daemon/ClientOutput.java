package org.graupel.runtime.daemon;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.graupel.store.BuildEvent;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StorePath;
import org.graupel.store.internal.protocol.ProtocolWriter;
import org.graupel.store.internal.protocol.WorkerProtocol;

/**
 * What a daemon sends: progress from any thread while a request runs, and then its result or error.
 * Thread-safe.
 */
final class ClientOutput {
  // Levels of verbosity.
  private static final int ERROR = 0;
  private static final int INFO = 3;

  /** Writes the result of a request. */
  @FunctionalInterface
  interface Reply {
    void write(ProtocolWriter out) throws IOException;
  }

  private final ProtocolWriter out;

  /** The activities under way, by their derivation or path. */
  private final Map<StorePath, Long> activities = new HashMap<>();

  private long count;
  private boolean quiet;

  ClientOutput(OutputStream out, StoreDirectory directory) {
    this.out = new ProtocolWriter(new BufferedOutputStream(out, 1 << 16), directory);
  }

  synchronized void setVerbosity(long level) {
    quiet = level < INFO;
  }

  synchronized void send(Reply message) throws IOException {
    message.write(out);
    out.out().flush();
  }

  synchronized void succeed(Reply result) throws IOException {
    stopAll();
    send(_ -> result.write(out.number(WorkerProtocol.LAST)));
  }

  synchronized void fail(String message) throws IOException {
    stopAll();
    // An error has a type, a level and a name, and here no position and no traces.
    send(
        _ ->
            out.number(WorkerProtocol.ERROR)
                .text("Error")
                .number(ERROR)
                .text("Error")
                .text(message)
                .number(0)
                .number(0));
  }

  void log(String message) {
    progress(_ -> out.number(WorkerProtocol.MESSAGE).text(message + "\n"));
  }

  synchronized void info(String message) {
    if (!quiet) {
      log(message);
    }
  }

  void warn(String message) {
    log("warning: " + message);
  }

  synchronized void event(BuildEvent event) {
    switch (event) {
      case BuildEvent.Started(StorePath path, String machine) ->
          start(
              path,
              WorkerProtocol.BUILDING,
              "building '" + print(path) + (machine.isEmpty() ? "'" : "' on '" + machine + "'"),
              List.of(print(path), machine, 1L, 1L));
      case BuildEvent.CopyStarted(StorePath path, String from, String to) ->
          start(
              path,
              WorkerProtocol.COPYING,
              "copying path '" + print(path) + "' from '" + from + "'",
              List.of(print(path), from, to));
      case BuildEvent.LogLine(StorePath path, String line) ->
          result(path, WorkerProtocol.LOG_LINE, List.of(line));
      case BuildEvent.Phase(StorePath path, String name) ->
          result(path, WorkerProtocol.PHASE, List.of(name));
      case BuildEvent.CopyProgress(StorePath path, long bytes, long total) ->
          result(path, WorkerProtocol.PROGRESS, List.of(bytes, total, 0L, 0L));
      case BuildEvent.Waiting(StorePath path) ->
          info("waiting for another build of '" + print(path) + "'...");
      case BuildEvent.Finished(StorePath path) -> stop(path);
      case BuildEvent.Failed(StorePath path, _) -> stop(path);
      case BuildEvent.CopyFinished(StorePath path) -> stop(path);
      case BuildEvent.CopyFailed(StorePath path, _) -> stop(path);
      case BuildEvent.Planned _ -> {}
    }
  }

  private void start(StorePath path, int type, String text, List<Object> fields) {
    stop(path);
    // The client mixes these numbers with its own, which have its process id in the upper half.
    long activity = ProcessHandle.current().pid() << Integer.SIZE | ++count;
    activities.put(path, activity);
    progress(
        _ ->
            fields(
                    out.number(WorkerProtocol.START_ACTIVITY)
                        .number(activity)
                        .number(INFO)
                        .number(type)
                        .text(text),
                    fields)
                .number(0));
  }

  private void result(StorePath path, int type, List<Object> fields) {
    Long activity = activities.get(path);
    if (activity != null) {
      progress(
          _ ->
              fields(
                  out.number(WorkerProtocol.ACTIVITY_RESULT).number(activity).number(type),
                  fields));
    }
  }

  private void stop(StorePath path) {
    Long activity = activities.remove(path);
    if (activity != null) {
      progress(_ -> out.number(WorkerProtocol.STOP_ACTIVITY).number(activity));
    }
  }

  private void stopAll() {
    List.copyOf(activities.keySet()).forEach(this::stop);
  }

  private static ProtocolWriter fields(ProtocolWriter out, List<Object> fields) throws IOException {
    out.number(fields.size());
    for (Object field : fields) {
      if (field instanceof Long number) {
        out.number(0).number(number);
      } else {
        out.number(1).text(field.toString());
      }
    }
    return out;
  }

  private void progress(Reply message) {
    try {
      send(message);
    } catch (IOException e) {
      // The client has gone, which the reading side notices.
    }
  }

  private String print(StorePath path) {
    return out.directory().print(path);
  }
}
