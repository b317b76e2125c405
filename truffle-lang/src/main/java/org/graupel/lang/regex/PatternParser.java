package org.graupel.lang.regex;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.graupel.lang.regex.RegexNode.Repeat;

/** Reads a pattern, and refuses what Nix refuses. */
final class PatternParser {
  private static final int MAX_NESTING = 500;

  /** Nix refuses a pattern whose automaton has more states than this, so we count as it does. */
  private static final int MAX_STATES = 100_000;

  private static final String SPECIAL = ".[\\()*+?{|^$";

  /** A term, and the number of states that Nix makes for each copy of it. */
  private record Parsed(RegexNode term, long states, int depth, boolean mayBeEmpty) {}

  private final byte[] pattern;
  private int position;
  private int groupCount;
  private int openGroups;
  private long totalStates = 1;

  PatternParser(byte[] pattern) {
    this.pattern = pattern;
  }

  RegexNode parse() {
    Parsed whole = choice();
    if (position < pattern.length) {
      throw RegexException.syntax("')' closes no group", position);
    }
    spend(2);
    return whole.term;
  }

  int groupCount() {
    return groupCount;
  }

  private Parsed choice() {
    Parsed first = sequence();
    if (peek() != '|') {
      return first;
    }
    List<RegexNode> alternatives = new ArrayList<>(List.of(first.term));
    long states = first.states;
    int depth = first.depth;
    boolean mayBeEmpty = first.mayBeEmpty;
    while (take('|')) {
      Parsed next = sequence();
      alternatives.add(next.term);
      states += next.states + spend(2);
      depth = Math.max(depth, next.depth);
      mayBeEmpty |= next.mayBeEmpty;
    }
    return new Parsed(new RegexNode.Choice(alternatives), states, depth, mayBeEmpty);
  }

  private Parsed sequence() {
    List<RegexNode> terms = new ArrayList<>();
    long states = 0;
    int depth = 0;
    boolean mayBeEmpty = true;
    while (peek() != -1 && peek() != '|' && peek() != ')') {
      Parsed next = term();
      terms.add(next.term);
      states += next.states;
      depth = Math.max(depth, next.depth);
      mayBeEmpty &= next.mayBeEmpty;
    }
    return new Parsed(new RegexNode.Sequence(terms), states + spend(1), depth, mayBeEmpty);
  }

  private Parsed term() {
    if (take('^')) {
      return new Parsed(RegexNode.Anchor.START, spend(1), 0, true);
    }
    if (take('$')) {
      return new Parsed(RegexNode.Anchor.END, spend(1), 0, true);
    }
    Parsed term =
        peek() == '(' ? group() : new Parsed(new RegexNode.OneOf(oneOf()), spend(1), 0, false);
    while (isQuantifier(peek())) {
      term = quantified(term);
    }
    return term;
  }

  private Parsed group() {
    int start = position++;
    int index = ++groupCount;
    checkNesting(++openGroups);
    Parsed body = choice();
    openGroups--;
    if (!take(')')) {
      throw RegexException.syntax("'(' is never closed", start);
    }
    return new Parsed(
        new RegexNode.Group(index, body.term),
        body.states + spend(2),
        checkNesting(body.depth + 1),
        body.mayBeEmpty);
  }

  private BitSet oneOf() {
    int start = position;
    int c = pattern[position++] & 0xff;
    if (c == '[') {
      BracketParser bracket = new BracketParser(pattern, start);
      BitSet bytes = bracket.parse();
      position = bracket.end();
      return bytes;
    }
    if (isQuantifier(c)) {
      throw RegexException.syntax("'" + (char) c + "' has nothing to repeat", start);
    }
    BitSet bytes = new BitSet(256);
    if (c == '.') {
      bytes.set(1, 256);
    } else if (c == '\\') {
      if (SPECIAL.indexOf(peek()) < 0) {
        throw RegexException.syntax("'\\' may only stand before one of " + SPECIAL, start);
      }
      bytes.set(pattern[position++]);
    } else if (c == 0) {
      throw RegexException.syntax("null byte", start);
    } else {
      bytes.set(c);
    }
    return bytes;
  }

  private Parsed quantified(Parsed body) {
    int depth = checkNesting(body.depth + 1);
    if (take('+')) {
      RegexNode loop = new RegexNode.OneOrMore(body.term, body.mayBeEmpty);
      return new Parsed(loop, body.states + spend(1), depth, body.mayBeEmpty);
    }
    if (take('*')) {
      return repeat(body, 0, Repeat.UNBOUNDED, body.states + spend(1));
    }
    if (take('?')) {
      return repeat(body, 0, 1, body.states + spend(2));
    }
    int start = position++;
    int min = count();
    int max = min;
    if (take(',')) {
      max = peek() == '}' ? Repeat.UNBOUNDED : count();
    }
    if (!take('}')) {
      throw RegexException.syntax("'{' is never closed", start);
    }
    long states = spend(1 + min * body.states);
    if (max == Repeat.UNBOUNDED) {
      return repeat(body, min, max, states + spend(body.states + 1));
    }
    if (max < min) {
      throw RegexException.syntax("the bounds of a repetition are the wrong way round", start);
    }
    return repeat(body, min, max, states + spend(1 + (max - min) * (body.states + 1)));
  }

  private static Parsed repeat(Parsed body, int min, int max, long states) {
    RegexNode term = new Repeat(body.term, body.mayBeEmpty, min, max);
    return new Parsed(term, states, body.depth + 1, min == 0 || body.mayBeEmpty);
  }

  private int count() {
    int start = position;
    long value = 0;
    while (peek() >= '0' && peek() <= '9') {
      value = value * 10 + (pattern[position++] - '0');
      if (value > Integer.MAX_VALUE) {
        throw RegexException.syntax("the repetition count is too large", start);
      }
    }
    if (position == start) {
      throw RegexException.syntax("expected a repetition count", start);
    }
    return (int) value;
  }

  private long spend(long states) {
    totalStates += states;
    if (totalStates > MAX_STATES) {
      throw RegexException.limit("the pattern expands to more than " + MAX_STATES + " states");
    }
    return states;
  }

  private static int checkNesting(int depth) {
    if (depth > MAX_NESTING) {
      throw RegexException.limit("the pattern is nested more than " + MAX_NESTING + " deep");
    }
    return depth;
  }

  private static boolean isQuantifier(int c) {
    return c == '*' || c == '+' || c == '?' || c == '{';
  }

  private int peek() {
    return position < pattern.length ? pattern[position] & 0xff : -1;
  }

  private boolean take(char c) {
    if (peek() != c) {
      return false;
    }
    position++;
    return true;
  }
}
