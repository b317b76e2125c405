package org.graupel.lang.regex;

import java.util.BitSet;
import java.util.List;

/** The syntax tree of a pattern. */
sealed interface Term {
  /** One byte out of a set. */
  record OneOf(BitSet bytes) implements Term {}

  enum Anchor implements Term {
    START,
    END
  }

  record Sequence(List<Term> terms) implements Term {}

  record Choice(List<Term> alternatives) implements Term {}

  record Group(int index, Term body) implements Term {}

  /** {@code body+}. Unlike {@code body{1,}}, its first round is part of the loop. */
  record OneOrMore(Term body, boolean bodyMayBeEmpty) implements Term {}

  /** Between {@code min} and {@code max} rounds. */
  record Repeat(Term body, boolean bodyMayBeEmpty, int min, int max) implements Term {
    static final int UNBOUNDED = -1;
  }
}
