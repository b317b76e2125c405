package org.graupel.lang.source;

import static java.util.Objects.requireNonNull;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import com.oracle.truffle.api.exception.AbstractTruffleException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A failure of Nix code. It collects its Nix-level trace while it unwinds. */
public final class NixError extends AbstractTruffleException {
  /** What went wrong, as far as a program can act on it. */
  public enum Kind {
    SYNTAX,
    EVALUATION,
    /** {@code throw}. */
    THROWN,
    ASSERTION,
    ABORTED,
    DENIED,
    LIMIT,
    CANCELLED,
    /** A store or a build failed; the cause says how. */
    STORE
  }

  /**
   * One step of the trace. Its text is {@code template} with {@code subject} in place of {@code
   * {}}, put together only if someone reads it: most traces die in {@code tryEval}.
   *
   * @param explicit whether the Nix code asked for this step with {@code addErrorContext}
   * @param inner the step before this one, nearer to the cause
   */
  public record Frame(
      @Nullable Position position,
      String template,
      Object subject,
      boolean explicit,
      @Nullable Frame inner) {
    public String text() {
      return template.replace("{}", subject.toString());
    }
  }

  private final Kind kind;
  private @Nullable Position position;
  private @Nullable String hint;
  private @Nullable Frame outermost;
  private transient @Nullable SourceOrigins origins;

  @TruffleBoundary
  public NixError(Kind kind, String message, @Nullable Throwable cause) {
    super(message, cause, 0, null);
    this.kind = kind;
  }

  public NixError(Kind kind, String message) {
    this(kind, message, null);
  }

  public static NixError evaluation(String message) {
    return new NixError(Kind.EVALUATION, message);
  }

  public static NixError syntax(String message, Position position) {
    return new NixError(Kind.SYNTAX, message).at(position);
  }

  /** The refusal of an experimental feature that is switched off. */
  public static NixError disabledFeature(Kind kind, String feature) {
    return new NixError(kind, "experimental Nix feature '" + feature + "' is disabled")
        .hint("add '--extra-experimental-features " + feature + "' to enable it");
  }

  public Kind kind() {
    return kind;
  }

  /** Whether {@code tryEval} turns this error into a value. */
  public boolean isCatchable() {
    return kind == Kind.THROWN || kind == Kind.ASSERTION;
  }

  public @Nullable Position position() {
    return position;
  }

  /** Sets the error's position, unless it has one already. */
  public NixError at(@Nullable Position place) {
    if (position == null) {
      position = Position.shown(place);
    }
    return this;
  }

  /** Makes a report name the files of these trees by their origins. */
  public NixError from(SourceOrigins trees) {
    origins = trees;
    return this;
  }

  /** A position as a report shows it. */
  String show(Position place) {
    return origins == null ? place.toString() : origins.show(place.toString());
  }

  public @Nullable String hint() {
    return hint;
  }

  /** Adds a line that suggests a remedy. */
  public NixError hint(@Nullable String remedy) {
    hint = remedy;
    return this;
  }

  @TruffleBoundary
  public NixError trace(@Nullable Position place, String template, Object subject) {
    outermost = new Frame(Position.shown(place), template, subject, false, outermost);
    return at(place);
  }

  public NixError trace(@Nullable Position place, String text) {
    return trace(place, "{}", text);
  }

  /** Adds a step that is shown even when the trace is cut short. */
  public NixError context(String text) {
    outermost = new Frame(null, "{}", text, true, outermost);
    return this;
  }

  /** The trace, from the cause outwards. */
  public List<Frame> frames() {
    List<Frame> frames = new ArrayList<>();
    for (Frame frame = outermost; frame != null; frame = frame.inner()) {
      frames.add(frame);
    }
    return frames.reversed();
  }

  /** Takes the place and trace of the error that this one explains. */
  public NixError withTraceOf(NixError other) {
    outermost = other.outermost;
    return at(other.position);
  }

  /** A copy whose trace can grow without changing this error's. */
  public NixError copy() {
    NixError copy = new NixError(kind, requireNonNull(getMessage()), getCause());
    copy.position = position;
    copy.hint = hint;
    copy.outermost = outermost;
    return copy;
  }
}
