package org.graupel.lang.regex;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A compiled pattern. Immutable and thread-safe.
 *
 * <p>A match is an array of start and end offsets for each group from group 0, with -1 for a group
 * that took no part. Matching throws {@link java.util.concurrent.CancellationException} when the
 * thread is interrupted, and {@link RegexException} when it would need too much memory.
 */
public final class Regex {
  private final RegexProgram program;

  private Regex(RegexProgram program) {
    this.program = program;
  }

  /** Compiles a pattern, or throws {@link RegexException}. */
  public static Regex compile(byte[] pattern) {
    PatternParser parser = new PatternParser(pattern);
    RegexNode term = parser.parse();
    return new Regex(new ProgramBuilder().build(term, parser.groupCount()));
  }

  /** The number of parenthesised groups, which leaves out group 0. */
  public int groupCount() {
    return program.groupCount;
  }

  /** Roughly the memory that this takes. */
  public long sizeInBytes() {
    return program.sizeInBytes();
  }

  /** Matches the whole subject, or returns null. */
  public int @Nullable [] match(byte[] subject) {
    if (!program.viable(program.start, subject, 0, false)) {
      return null;
    }
    return new Matcher(program, subject, false).matchAt(0, true);
  }

  /** The successive matches in the subject, empty ones included. */
  public List<int[]> findAll(byte[] subject) {
    return new Matcher(program, subject, true).findAll();
  }
}
