package org.graupel.junit;

import java.nio.file.Path;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Stream;
import org.assertj.core.api.AbstractAssert;
import org.assertj.core.api.AbstractPathAssert;
import org.assertj.core.api.AbstractThrowableAssert;
import org.assertj.core.api.Assertions;
import org.graupel.api.Evaluation;
import org.graupel.api.NixException;
import org.graupel.api.Value;
import org.graupel.store.BuildException;
import org.jspecify.annotations.Nullable;

/** Assertions on a Nix value. A failure names the attribute path. Not thread-safe. */
public final class ValueAssert extends AbstractAssert<ValueAssert, Value> {
  ValueAssert(Value actual) {
    super(actual, ValueAssert.class);
  }

  /**
   * Compares, by Nix's {@code ==}, with a {@link Value} or with {@linkplain Evaluation#value a Java
   * value}.
   */
  @Override
  public ValueAssert isEqualTo(@Nullable Object expected) {
    List<String> differences = differencesFrom(expected);
    if (!differences.isEmpty()) {
      throw failure("%s", String.join("\n", differences));
    }
    return this;
  }

  /** The opposite of {@link #isEqualTo}. */
  @Override
  public ValueAssert isNotEqualTo(@Nullable Object other) {
    if (differencesFrom(other).isEmpty()) {
      throw failure("%s should not be %s", Differences.placeOf(actual), Differences.shown(actual));
    }
    return this;
  }

  private List<String> differencesFrom(@Nullable Object expected) {
    isNotNull();
    return Differences.between(actual, actual.evaluation().value(expected));
  }

  /** Compares with the value of a Nix expression. */
  public ValueAssert isEqualToNix(String expression) {
    return isEqualTo(actual.evaluation().expression(expression));
  }

  /** Checks that it is a set with at least these attributes, which stay unevaluated. */
  public ValueAssert hasAttributes(String... names) {
    Set<String> present = actual.asMap().keySet();
    List<String> missing = Stream.of(names).filter(name -> !present.contains(name)).toList();
    if (!missing.isEmpty()) {
      throw failure("%s lacks %s; it has %s", Differences.placeOf(actual), missing, present);
    }
    return this;
  }

  /** Goes on with the value at an attribute path, such as {@code servers.0.port}. */
  public ValueAssert at(String attributePath) {
    try {
      return new ValueAssert(actual.select(attributePath)).describedAs(info.description());
    } catch (NixException e) {
      throw failure(
          "cannot select '%s' in %s:%n%s",
          attributePath, Differences.placeOf(actual), e.report(false, false));
    }
  }

  /** Checks that evaluating all of it fails, and goes on with the error. */
  public ErrorAssert fails() {
    try {
      actual.evaluateAll();
    } catch (NixException e) {
      return new ErrorAssert(e).describedAs("the error of %s", Differences.placeOf(actual));
    }
    throw failure(
        "%s should fail, but is %s", Differences.placeOf(actual), Differences.shown(actual));
  }

  /** Builds the derivation, and goes on with the files of its output. */
  public AbstractPathAssert<?> builds() {
    try {
      return Assertions.assertThat(build())
          .describedAs("the output of %s", Differences.placeOf(actual));
    } catch (BuildException e) {
      throw failure("%s should build:%n%s", Differences.placeOf(actual), e.getMessage());
    }
  }

  /** Checks that building the derivation fails, and goes on with the failure. */
  public BuildFailureAssert failsToBuild() {
    try {
      throw failure("%s should fail to build, but gave %s", Differences.placeOf(actual), build());
    } catch (BuildException e) {
      return new BuildFailureAssert(e).describedAs("the build of %s", Differences.placeOf(actual));
    }
  }

  private Path build() {
    try {
      return actual.build();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw failure("the build of %s was interrupted", Differences.placeOf(actual));
    }
  }

  /** Assertions on the error of an evaluation. Not thread-safe. */
  public static final class ErrorAssert extends AbstractThrowableAssert<ErrorAssert, NixException> {
    private ErrorAssert(NixException actual) {
      super(actual, ErrorAssert.class);
    }

    /** Checks the place of the cause: the end of its file's name, and its line. */
    public ErrorAssert isAt(String file, int line) {
      if (actual
          .position()
          .filter(place -> place.source().endsWith(file) && place.line() == line)
          .isEmpty()) {
        throw failure("should be at %s:%d, but is:%n%s", file, line, actual.report(false, false));
      }
      return this;
    }
  }

  /** Assertions on a build that has failed. Not thread-safe. */
  public static final class BuildFailureAssert
      extends AbstractThrowableAssert<BuildFailureAssert, BuildException> {
    private BuildFailureAssert(BuildException actual) {
      super(actual, BuildFailureAssert.class);
    }

    /** Checks the builder's exit code. */
    public BuildFailureAssert hasExitCode(int code) {
      if (!actual.exitCode().equals(OptionalInt.of(code))) {
        throw failure("should end with exit code %d, but:%n%s", code, actual.getMessage());
      }
      return this;
    }

    /**
     * Checks the last lines of the log, of which the setting {@code log-lines} says how many are
     * kept.
     */
    public BuildFailureAssert hasLogContaining(String text) {
      String log = String.join("\n", actual.logTail());
      if (!log.contains(text)) {
        throw failure("should have '%s' in its log, which ends:%n%s", text, log);
      }
      return this;
    }
  }
}
