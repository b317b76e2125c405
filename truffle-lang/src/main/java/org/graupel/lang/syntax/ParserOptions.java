package org.graupel.lang.syntax;

import org.graupel.lang.value.NixPath;
import org.jspecify.annotations.Nullable;

/**
 * Everything beside its text and folder that decides how a source parses.
 *
 * @param home what {@code ~} stands for; null where it is refused
 */
public record ParserOptions(
    boolean pipeOperators,
    @Nullable NixPath home,
    Lint urlLiterals,
    Lint absolutePaths,
    Lint shortPaths) {
  public static final ParserOptions PLAIN =
      new ParserOptions(false, null, Lint.IGNORE, Lint.IGNORE, Lint.IGNORE);

  /** What a discouraged literal leads to. */
  public enum Lint {
    IGNORE,
    WARN,
    FATAL
  }
}
