package org.graupel.store.remote.daemon;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.graupel.store.BuildEvent;
import org.graupel.store.BuildException;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.jspecify.annotations.Nullable;

/**
 * Translates the daemon's log messages during one build request into {@link BuildEvent}s, and its
 * results into exceptions.
 */
final class DaemonLogTranslator implements DaemonConnection.Listener {
  // Kinds of activity, and of their results.
  private static final int COPYING = 100;
  private static final int BUILDING = 105;
  private static final int LOG_LINE = 101;
  private static final int PHASE = 104;
  private static final int PROGRESS = 105;
  private static final int HOOK_LINE = 107;

  private static final Set<Long> SUCCESSES = Set.of(0L, 1L, 2L, 13L);
  private static final int TELLS_CPU_TIME = 37;
  private static final Pattern QUOTED = Pattern.compile("'(/[^']*\\.drv)'");
  private static final Pattern EXIT_CODE = Pattern.compile("failed with exit code ([0-9]{1,3})");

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
    if (type == BUILDING && fields.size() >= 2) {
      StorePath derivation = directory.parse(fields.getFirst());
      builds.put(activity, derivation);
      events.accept(new BuildEvent.Started(derivation, fields.get(1)));
    } else if (type == COPYING && fields.size() >= 3) {
      StorePath path = directory.parse(fields.getFirst());
      copies.put(activity, path);
      events.accept(new BuildEvent.CopyStarted(path, fields.get(1), fields.get(2)));
    }
  }

  @Override
  public void result(long activity, long type, List<String> fields) {
    StorePath derivation = builds.get(activity);
    StorePath path = copies.get(activity);
    if (derivation != null && !fields.isEmpty() && (type == LOG_LINE || type == HOOK_LINE)) {
      events.accept(new BuildEvent.LogLine(derivation, fields.getFirst()));
    } else if (derivation != null && !fields.isEmpty() && type == PHASE) {
      events.accept(new BuildEvent.Phase(derivation, fields.getFirst()));
    } else if (path != null && type == PROGRESS && fields.size() >= 2) {
      events.accept(
          new BuildEvent.CopyProgress(path, number(fields.get(0)), number(fields.get(1))));
    }
  }

  private static long number(String field) {
    return field.matches("[0-9]{1,18}") ? Long.parseLong(field) : 0;
  }

  void readResult(StorePath path, DaemonConnection daemon) throws IOException {
    long status = daemon.number();
    String message = DaemonConnection.plain(daemon.text());
    // Skip the build count, the determinism flag and the start and stop times. Two optional
    // CPU times and the outputs follow.
    daemon.skip(4);
    for (int i = 0; i < 2 && daemon.version() >= TELLS_CPU_TIME; i++) {
      daemon.skip(daemon.number() == 0 ? 0 : 1);
    }
    for (long left = daemon.number(); left != 0; left--) {
      daemon.text();
      daemon.text();
    }
    if (!SUCCESSES.contains(status)) {
      unfinished = path;
      if (!message.isEmpty()) {
        failures.put(message, failure(path, message, kindOf(status, message)));
      }
    }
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
        all.add(failure(path, error, kindOf(error)));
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

  private static StoreException failure(
      StorePath path, String message, BuildException.@Nullable Kind kind) {
    if (kind == null) {
      return new StoreException(message);
    }
    Matcher code = EXIT_CODE.matcher(message);
    return new BuildException(
        kind,
        path,
        message,
        code.find() ? OptionalInt.of(Integer.parseInt(code.group(1))) : OptionalInt.empty(),
        message
            .lines()
            .filter(line -> line.startsWith("> "))
            .map(line -> line.substring(2))
            .toList());
  }

  /**
   * Classifies a failed result. Returns null if the derivation itself is not at fault, as when a
   * dependency failed.
   */
  private static BuildException.@Nullable Kind kindOf(long status, String message) {
    return switch ((int) status) {
      case 3, 7 -> BuildException.Kind.BUILDER_FAILED;
      case 4 -> BuildException.Kind.REFUSED;
      case 5 ->
          message.startsWith("hash mismatch")
              ? BuildException.Kind.HASH_MISMATCH
              : BuildException.Kind.OUTPUT_REJECTED;
      case 6 -> BuildException.Kind.FETCH_FAILED;
      case 8 -> BuildException.Kind.TIMED_OUT;
      case 11 -> BuildException.Kind.LOG_TOO_LARGE;
      case 12 -> BuildException.Kind.NOT_DETERMINISTIC;
      default -> null;
    };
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
