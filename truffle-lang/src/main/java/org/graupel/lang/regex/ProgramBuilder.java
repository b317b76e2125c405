package org.graupel.lang.regex;

import static org.graupel.lang.regex.RegexProgram.WIDTH;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Turns a syntax tree into instructions, from the end backwards so that no jumps are needed. */
final class ProgramBuilder {
  private final Map<BitSet, Integer> setIndices = new HashMap<>();
  private final List<boolean[]> sets = new ArrayList<>();
  private int[] code = new int[16 * WIDTH];
  private int size;
  private int registerCount;
  private int branchCount;

  RegexProgram build(RegexNode term, int groupCount) {
    registerCount = 2 * (groupCount + 1);
    int start = compile(term, emit(RegexProgram.ACCEPT, 0, 0));
    return new RegexProgram(
        Arrays.copyOf(code, size * WIDTH),
        sets.toArray(new boolean[0][]),
        start,
        groupCount,
        registerCount,
        branchCount);
  }

  /** Returns the instruction that matches the term and goes on to {@code next}. */
  private int compile(RegexNode term, int next) {
    if (term instanceof RegexNode.OneOf one) {
      return emit(RegexProgram.BYTE, next, setIndex(one.bytes()));
    }
    if (term instanceof RegexNode.Sequence sequence) {
      int entry = next;
      for (RegexNode part : sequence.terms().reversed()) {
        entry = compile(part, entry);
      }
      return entry;
    }
    if (term instanceof RegexNode.Choice choice) {
      List<RegexNode> alternatives = choice.alternatives();
      int entry = compile(alternatives.getLast(), next);
      for (int i = alternatives.size() - 2; i >= 0; i--) {
        entry = branch(RegexProgram.EITHER, entry, compile(alternatives.get(i), next));
      }
      return entry;
    }
    if (term instanceof RegexNode.Group group) {
      int close = emit(RegexProgram.SAVE, next, 2 * group.index() + 1);
      return emit(RegexProgram.SAVE, compile(group.body(), close), 2 * group.index());
    }
    if (term instanceof RegexNode.OneOrMore plus) {
      int loop = loop(plus.body(), plus.bodyMayBeEmpty(), next);
      return plus.body() instanceof RegexNode.OneOf one
          ? compile(one, loop)
          : code[loop * WIDTH + 2];
    }
    if (term instanceof RegexNode.Repeat repeat) {
      return repeat(repeat, next);
    }
    return emit(
        term == RegexNode.Anchor.START ? RegexProgram.AT_START : RegexProgram.AT_END, next, 0);
  }

  private int repeat(RegexNode.Repeat repeat, int next) {
    int entry = next;
    if (repeat.max() == RegexNode.Repeat.UNBOUNDED) {
      entry = loop(repeat.body(), repeat.bodyMayBeEmpty(), next);
    }
    for (int i = repeat.min(); i < repeat.max(); i++) {
      entry = prefer(compile(repeat.body(), entry), repeat.bodyMayBeEmpty(), next);
    }
    for (int i = 0; i < repeat.min(); i++) {
      entry = compile(repeat.body(), entry);
    }
    return entry;
  }

  private int loop(RegexNode body, boolean bodyMayBeEmpty, int next) {
    if (body instanceof RegexNode.OneOf one) {
      return branch(RegexProgram.RUN, next, setIndex(one.bytes()));
    }
    int loop = prefer(0, bodyMayBeEmpty, next);
    int entry = compile(body, loop);
    code[loop * WIDTH + 2] = entry;
    return loop;
  }

  private int prefer(int body, boolean bodyMayBeEmpty, int next) {
    int instruction =
        branch(bodyMayBeEmpty ? RegexProgram.PREFER_GUARDED : RegexProgram.PREFER, next, body);
    if (bodyMayBeEmpty) {
      code[instruction * WIDTH + 4] = registerCount;
      registerCount += 2;
    }
    return instruction;
  }

  private int branch(int operation, int next, int argument) {
    int instruction = emit(operation, next, argument);
    code[instruction * WIDTH + 3] = branchCount++;
    return instruction;
  }

  private int emit(int operation, int next, int argument) {
    if (size * WIDTH == code.length) {
      code = Arrays.copyOf(code, code.length * 2);
    }
    code[size * WIDTH] = operation;
    code[size * WIDTH + 1] = next;
    code[size * WIDTH + 2] = argument;
    return size++;
  }

  private int setIndex(BitSet bytes) {
    Integer known = setIndices.putIfAbsent(bytes, sets.size());
    if (known != null) {
      return known;
    }
    boolean[] set = new boolean[256];
    for (int c = bytes.nextSetBit(0); c >= 0; c = bytes.nextSetBit(c + 1)) {
      set[c] = true;
    }
    sets.add(set);
    return sets.size() - 1;
  }
}
