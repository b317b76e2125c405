package org.graupel.api;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.ObjectOutputStream;
import java.util.List;
import java.util.Optional;
import org.graupel.lang.source.ErrorReport;
import org.graupel.lang.source.NixError;
import org.graupel.store.BuildException;
import org.jspecify.annotations.Nullable;

/**
 * Nix code failed. The engine stays usable. So do the evaluation's other values, unless it was
 * cancelled or has used up its time or memory. Immutable and thread-safe. Serialising keeps the
 * report, but not the position or the trace.
 */
public abstract sealed class NixException extends RuntimeException {
  private final transient @Nullable NixError error;

  /** The rendered report, which replaces the transient error when this is serialised. */
  private @Nullable String report;

  private NixException(NixError error) {
    super(error.getMessage(), error.getCause());
    this.error = error;
  }

  static NixException of(NixError error) {
    return switch (error.kind()) {
      case SYNTAX -> new Syntax(error);
      case EVALUATION -> new Evaluation(error);
      case THROWN, ASSERTION, ABORTED -> new Thrown(error);
      case DENIED -> new Denied(error);
      case LIMIT -> new Limit(error);
      case CANCELLED -> new Cancelled(error);
      case STORE ->
          error.getCause() instanceof BuildException ? new Build(error) : new Store(error);
    };
  }

  NixError error() {
    return error != null ? error : NixError.evaluation(requireNonNull(getMessage()));
  }

  private void writeObject(ObjectOutputStream out) throws IOException {
    report = report(false, false);
    out.defaultWriteObject();
  }

  /** The position of the cause in the source code, if it has one. */
  public Optional<Position> position() {
    return Position.of(error().position());
  }

  /** What was being evaluated, from the cause outwards. */
  public List<Frame> trace() {
    return error().frames().stream()
        .map(frame -> new Frame(frame.text(), Position.of(frame.position())))
        .toList();
  }

  /**
   * The error as the commands show it: message, source line, hint and trace.
   *
   * @param wholeTrace false leaves out all but the first steps of the trace
   * @param colour whether to use ANSI escape codes
   */
  public String report(boolean wholeTrace, boolean colour) {
    return error == null ? requireNonNull(report) : ErrorReport.render(error, wholeTrace, colour);
  }

  @Override
  @SuppressWarnings("OverrideThrowableToString") // Logs need the position, which the message lacks.
  public String toString() {
    return getClass().getName() + ": " + report(false, false);
  }

  /** A place in a source. Both numbers count from 1, and columns count bytes. */
  public record Position(String source, int line, int column) {
    private static Optional<Position> of(org.graupel.lang.source.@Nullable Position place) {
      return place == null
          ? Optional.empty()
          : Optional.of(new Position(place.file().name(), place.line(), place.column()));
    }

    @Override
    public String toString() {
      return source + ":" + line + ":" + column;
    }
  }

  /** One step of a trace. */
  public record Frame(String description, Optional<Position> position) {}

  /** Source code has a syntax error. */
  public static final class Syntax extends NixException {
    private Syntax(NixError error) {
      super(error);
    }
  }

  /** A name, attribute or file is missing, a value has the wrong type, or the like. */
  public static final class Evaluation extends NixException {
    private Evaluation(NixError error) {
      super(error);
    }
  }

  /** The code failed on purpose, with {@code throw}, {@code abort} or {@code assert}. */
  public static final class Thrown extends NixException {
    private Thrown(NixError error) {
      super(error);
    }
  }

  /** The code tried to read, fetch or build something that the configuration does not grant. */
  public static final class Denied extends NixException {
    private Denied(NixError error) {
      super(error);
    }
  }

  /** A limit on time, memory, depth or size was reached. */
  public static final class Limit extends NixException {
    private Limit(NixError error) {
      super(error);
    }
  }

  /** The evaluation was cancelled or closed, or the waiting thread was interrupted. */
  public static final class Cancelled extends NixException {
    private Cancelled(NixError error) {
      super(error);
    }
  }

  /** A build that the code needed has failed. */
  public static final class Build extends NixException {
    private Build(NixError error) {
      super(error);
    }

    /** The failure, with the builder's exit code and the end of its log. */
    public BuildException failure() {
      return (BuildException) requireNonNull(getCause());
    }
  }

  /**
   * A store operation that the code needed has failed. The cause is a {@link
   * org.graupel.store.StoreException}.
   */
  public static final class Store extends NixException {
    private Store(NixError error) {
      super(error);
    }
  }

  /** A failure that the API itself finds in a value, and that has no position. */
  static NixException evaluation(String message) {
    return of(NixError.evaluation(message));
  }
}
