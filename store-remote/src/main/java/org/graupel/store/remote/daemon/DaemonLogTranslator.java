package org.graupel.store.remote.daemon;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.graupel.store.BuildEvent;
import org.graupel.store.BuildException;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.protocol.BuildResult;
import org.graupel.store.internal.protocol.WorkerProtocol;
import org.jspecify.annotations.Nullable;

/**
 * Translates the daemon's log messages during one build request into {@link BuildEvent}s, and its
 * results into exceptions.
 */
final class DaemonLogTranslator implements DaemonConnection.Listener {
  private static final Pattern QUOTED = Pattern.compile("'(/[^']*\\.drv)'");

  private final StoreDirectory directory;
  private final Consumer<BuildEvent> events;
  private final Consumer<String> others;
  private final Map<Long, StorePath> builds = new LinkedHashMap<>();
  private final Map<Long, StorePath> copies = new LinkedHashMap<>();

  /**
   * The daemon returns results only for the requested paths. Why a dependency failed appears only
   * in its log.
   */
  private final List<String> loggedErrors = new ArrayList<>();

  private final Map<String, StoreException> failures = new LinkedHashMap<>();
  private @Nullable StorePath unfinished;

  DaemonLogTranslator(
      StoreDirectory directory, Consumer<BuildEvent> events, Consumer<String> others) {
    this.directory = directory;
    this.events = events;
    this.others = others;
  }

  @Override
  public void message(String text) {
    if (text.startsWith("error:")) {
      loggedErrors.add(text.substring("error:".length()).strip().replace("\n       ", "\n"));
    } else {
      others.accept(text);
    }
  }

  @Override
  public void started(long activity, long type, List<String> fields) {
    if (type == WorkerProtocol.BUILDING && fields.size() >= 2) {
      StorePath derivation = directory.parse(fields.getFirst());
      builds.put(activity, derivation);
      events.accept(new BuildEvent.Started(derivation, fields.get(1)));
    } else if (type == WorkerProtocol.COPYING && fields.size() >= 3) {
      StorePath path = directory.parse(fields.getFirst());
      copies.put(activity, path);
      events.accept(new BuildEvent.CopyStarted(path, fields.get(1), fields.get(2)));
    }
  }

  @Override
  public void result(long activity, long type, List<String> fields) {
    StorePath derivation = builds.get(activity);
    StorePath path = copies.get(activity);
    if (derivation != null
        && !fields.isEmpty()
        && (type == WorkerProtocol.LOG_LINE || type == WorkerProtocol.HOOK_LINE)) {
      events.accept(new BuildEvent.LogLine(derivation, fields.getFirst()));
    } else if (derivation != null && !fields.isEmpty() && type == WorkerProtocol.PHASE) {
      events.accept(new BuildEvent.Phase(derivation, fields.getFirst()));
    } else if (path != null && type == WorkerProtocol.PROGRESS && fields.size() >= 2) {
      events.accept(
          new BuildEvent.CopyProgress(path, number(fields.get(0)), number(fields.get(1))));
    }
  }

  private static long number(String field) {
    return field.matches("[0-9]{1,18}") ? Long.parseLong(field) : 0;
  }

  /** Returns the paths of the outputs, by name. */
  Map<String, StorePath> readResult(StorePath path, DaemonConnection daemon) throws IOException {
    BuildResult result =
        BuildResult.read(daemon, daemon.version() >= WorkerProtocol.TELLS_CPU_TIME);
    if (!result.isSuccess()) {
      unfinished = path;
      if (!result.message().isEmpty()) {
        failures.put(result.message(), result.failure(path));
      }
    }
    return result.paths();
  }

  /** Reports the end of each build and copy, or throws the first cause of failure. */
  void finish() {
    if (unfinished == null) {
      loggedErrors.forEach(error -> others.accept("error: " + error));
      copies.values().forEach(path -> events.accept(new BuildEvent.CopyFinished(path)));
      builds.values().forEach(path -> events.accept(new BuildEvent.Finished(path)));
      return;
    }
    List<StoreException> all = new ArrayList<>();
    for (String error : loggedErrors) {
      if (!failures.containsKey(error)) {
        Matcher quoted = QUOTED.matcher(error);
        StorePath path =
            quoted.find() ? directory.tryParse(quoted.group(1)).orElse(unfinished) : unfinished;
        all.add(BuildResult.failure(path, error, kindOf(error)));
      }
    }
    all.addAll(failures.values());
    all.sort(Comparator.comparing(failure -> !(failure instanceof BuildException)));
    if (all.isEmpty()) {
      all.add(new StoreException("the daemon did not make '" + directory.print(unfinished) + "'"));
    }
    for (StoreException failure : all) {
      if (failure instanceof BuildException build) {
        events.accept(new BuildEvent.Failed(build.derivation(), build));
      }
    }
    all.stream().skip(1).forEach(all.getFirst()::addSuppressed);
    throw all.getFirst();
  }

  /** Classifies a logged error by its text, ignoring the builder's log lines that it quotes. */
  private static BuildException.@Nullable Kind kindOf(String error) {
    String head = String.join(" ", error.lines().limit(2).toList());
    if (head.startsWith("hash mismatch in fixed-output")) {
      return BuildException.Kind.HASH_MISMATCH;
    } else if (head.contains("timed out after")) {
      return BuildException.Kind.TIMED_OUT;
    }
    return head.matches(".*builder (for '.*' )?failed.*")
        ? BuildException.Kind.BUILDER_FAILED
        : null;
  }
}
