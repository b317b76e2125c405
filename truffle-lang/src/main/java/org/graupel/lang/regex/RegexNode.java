package org.graupel.lang.regex;

import java.util.BitSet;
import java.util.List;

/** The syntax tree of a pattern. */
sealed interface RegexNode {
  /** One byte out of a set. */
  record OneOf(BitSet bytes) implements RegexNode {}

  enum Anchor implements RegexNode {
    START,
    END
  }

  record Sequence(List<RegexNode> terms) implements RegexNode {}

  record Choice(List<RegexNode> alternatives) implements RegexNode {}

  record Group(int index, RegexNode body) implements RegexNode {}

  /** {@code body+}. Unlike {@code body{1,}}, its first round is part of the loop. */
  record OneOrMore(RegexNode body, boolean bodyMayBeEmpty) implements RegexNode {}

  /** Between {@code min} and {@code max} rounds. */
  record Repeat(RegexNode body, boolean bodyMayBeEmpty, int min, int max) implements RegexNode {
    static final int UNBOUNDED = -1;
  }
}
