package org.graupel.store.internal.protocol;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.graupel.store.BuildException;
import org.graupel.store.Realisation;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.derivation.RealisationJson;
import org.jspecify.annotations.Nullable;

/** How one request to build has ended, as both protocols tell it. */
public record BuildResult(long status, String message, List<Realisation> outputs) {
  private static final int BUILT = 0;
  private static final int BUILDER_FAILED = 3;
  private static final int INPUT_REJECTED = 4;
  private static final int OUTPUT_REJECTED = 5;
  private static final int TRANSIENT_FAILURE = 6;
  private static final int CACHED_FAILURE = 7;
  private static final int TIMED_OUT = 8;
  private static final int OTHER_FAILURE = 9;
  private static final int DEPENDENCY_FAILED = 10;
  private static final int LOG_TOO_LARGE = 11;
  private static final int NOT_DETERMINISTIC = 12;
  private static final Set<Long> SUCCESSES = Set.of(0L, 1L, 2L, 13L);
  private static final Pattern EXIT_CODE = Pattern.compile("failed with exit code ([0-9]{1,3})");

  public static BuildResult built(List<Realisation> outputs) {
    return new BuildResult(BUILT, "", outputs);
  }

  public static BuildResult dependencyFailed(String message) {
    return new BuildResult(DEPENDENCY_FAILED, message, List.of());
  }

  public static BuildResult failed(StoreException failure) {
    int status =
        failure instanceof BuildException build
            ? switch (build.kind()) {
              case BUILDER_FAILED -> BUILDER_FAILED;
              case REFUSED -> INPUT_REJECTED;
              case OUTPUT_REJECTED, HASH_MISMATCH -> OUTPUT_REJECTED;
              case FETCH_FAILED -> TRANSIENT_FAILURE;
              case TIMED_OUT -> TIMED_OUT;
              case LOG_TOO_LARGE -> LOG_TOO_LARGE;
              case NOT_DETERMINISTIC -> NOT_DETERMINISTIC;
              case HOST_PATH_UNAVAILABLE, MALFORMED, SANDBOX_UNAVAILABLE -> OTHER_FAILURE;
            }
            : OTHER_FAILURE;
    return new BuildResult(status, String.valueOf(failure.getMessage()), List.of());
  }

  public static BuildResult read(ProtocolReader in, boolean withCpuTime) throws IOException {
    long status = in.number();
    String message = in.message();
    // The build count, the determinism flag and the start and stop times.
    in.skip(4);
    for (int i = 0; withCpuTime && i < 2; i++) {
      in.skip(in.flag() ? 1 : 0);
    }
    List<Realisation> outputs = new ArrayList<>();
    for (long left = in.count(); left > 0; left--) {
      in.text();
      outputs.add(RealisationJson.parse(in.text()));
    }
    return new BuildResult(status, message, outputs);
  }

  public void write(ProtocolWriter out, boolean withCpuTime) throws IOException {
    out.number(status)
        .text(message)
        .number(0)
        .flag(status == NOT_DETERMINISTIC)
        .number(0)
        .number(0);
    if (withCpuTime) {
      out.flag(false).flag(false);
    }
    out.number(outputs.size());
    for (Realisation output : outputs) {
      out.text(output.id().toString()).text(RealisationJson.print(output));
    }
  }

  public boolean isSuccess() {
    return SUCCESSES.contains(status);
  }

  public Map<String, StorePath> paths() {
    Map<String, StorePath> paths = new TreeMap<>();
    outputs.forEach(output -> paths.put(output.id().output(), output.path()));
    return paths;
  }

  /** It is a {@link BuildException} only if the derivation itself is at fault. */
  public StoreException failure(StorePath derivation) {
    return failure(
        derivation,
        message,
        switch ((int) status) {
          case BUILDER_FAILED, CACHED_FAILURE -> BuildException.Kind.BUILDER_FAILED;
          case INPUT_REJECTED -> BuildException.Kind.REFUSED;
          case OUTPUT_REJECTED ->
              message.startsWith("hash mismatch")
                  ? BuildException.Kind.HASH_MISMATCH
                  : BuildException.Kind.OUTPUT_REJECTED;
          case TRANSIENT_FAILURE -> BuildException.Kind.FETCH_FAILED;
          case TIMED_OUT -> BuildException.Kind.TIMED_OUT;
          case LOG_TOO_LARGE -> BuildException.Kind.LOG_TOO_LARGE;
          case NOT_DETERMINISTIC -> BuildException.Kind.NOT_DETERMINISTIC;
          default -> null;
        });
  }

  /** Rebuilds an exception from a peer's message, which has the exit code and the log's tail. */
  public static StoreException failure(
      StorePath derivation, String message, BuildException.@Nullable Kind kind) {
    if (kind == null) {
      return new StoreException(message);
    }
    Matcher code = EXIT_CODE.matcher(message);
    return new BuildException(
        kind,
        derivation,
        message,
        code.find() ? OptionalInt.of(Integer.parseInt(code.group(1))) : OptionalInt.empty(),
        message
            .lines()
            .filter(line -> line.startsWith("> "))
            .map(line -> line.substring(2))
            .toList());
  }
}
