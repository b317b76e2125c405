package org.graupel.store;

import java.util.List;
import java.util.OptionalInt;

/**
 * A derivation could not be built. Other failures of the same request are attached as {@linkplain
 * #getSuppressed suppressed} exceptions. Thread-safe.
 */
public final class BuildException extends StoreException {
  /** Why a build failed. */
  public enum Kind {
    /** The builder could not be started, or ended with a status other than zero. */
    BUILDER_FAILED,
    /**
     * The builder of a fixed output failed. That is often a network failure, so a retry may
     * succeed.
     */
    FETCH_FAILED,
    /** An output is missing, or is not what the derivation allows. */
    OUTPUT_REJECTED,
    /** A fixed output has another hash than was declared. */
    HASH_MISMATCH,
    /** The builder ran longer than {@code timeout}, or was silent for {@code max-silent-time}. */
    TIMED_OUT,
    /** The builder wrote more than {@code max-build-log-size}. */
    LOG_TOO_LARGE,
    /** A second build gave another output. */
    NOT_DETERMINISTIC,
    /** The derivation needs a system or feature that no available machine has. */
    REFUSED,
    /** A path of the host that the build should see is missing, or not allowed. */
    HOST_PATH_UNAVAILABLE,
    /** An attribute that steers the build is malformed. */
    MALFORMED,
    /** The sandbox could not be set up. */
    SANDBOX_UNAVAILABLE
  }

  private final Kind kind;
  private final StorePath derivation;
  private final OptionalInt exitCode;
  private final List<String> logTail;

  /** A failure of {@code derivation}. The log tail is copied. */
  public BuildException(
      Kind kind, StorePath derivation, String message, OptionalInt exitCode, List<String> logTail) {
    super(message);
    this.kind = kind;
    this.derivation = derivation;
    this.exitCode = exitCode;
    this.logTail = List.copyOf(logTail);
  }

  /** Why the build failed. */
  public Kind kind() {
    return kind;
  }

  /** The {@code .drv} file of the build that failed, which may be a dependency of the request. */
  public StorePath derivation() {
    return derivation;
  }

  /** The builder's exit code, if it ran. A signal shows as 128 plus its number. */
  public OptionalInt exitCode() {
    return exitCode;
  }

  /** The last lines that the builder wrote. */
  public List<String> logTail() {
    return logTail;
  }

  /** The status with which {@code nix-build} exits after this failure. */
  public int commandStatus() {
    return switch (kind) {
      case BUILDER_FAILED, REFUSED -> 100;
      case TIMED_OUT -> 101;
      case HASH_MISMATCH -> 102;
      case NOT_DETERMINISTIC -> 104;
      case MALFORMED,
          LOG_TOO_LARGE,
          FETCH_FAILED,
          OUTPUT_REJECTED,
          HOST_PATH_UNAVAILABLE,
          SANDBOX_UNAVAILABLE ->
          1;
    };
  }
}
