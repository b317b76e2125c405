package org.graupel.lang.regex;

import static org.graupel.lang.regex.RegexProgram.WIDTH;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.graupel.lang.limits.Meter;
import org.jspecify.annotations.Nullable;

/**
 * Runs a program on one subject by backtracking, with its own stack.
 *
 * <p>Once it has done more work than a plain scan needs, it notes the outcome of each branch at
 * each position and never explores one twice. That cannot change the result, because of two matches
 * that end at the same place the first wins.
 */
final class Matcher {
  // A frame is three ints: (instruction or register) << 3 | kind, and two values.
  private static final int RESTORE = 0;
  private static final int ALTERNATIVE = 1;
  private static final int FALLBACK = 2;
  private static final int GIVE_BACK = 3;
  private static final int NOTE_OUTCOME = 4;

  private static final int FAIL = -1;
  private static final int MAX_STACK = 3 << 23;
  private static final int WORK_BETWEEN_POLLS = 1 << 12;

  /**
   * Group 0 needs no register, so register 0 holds the position at which a guarded body was last
   * entered.
   */
  private static final int LAST_GUARD = 0;

  private final RegexProgram program;
  private final byte[] subject;
  private final boolean searching;
  private final int[] registers;
  private int[] stack = new int[24];
  private int top;

  /** A match has been found since each frame below this height was pushed. */
  private int matchedBelow;

  private int position;
  private long work;
  private long nextPoll = WORK_BETWEEN_POLLS;
  private @Nullable BacktrackMemo memo;

  Matcher(RegexProgram program, byte[] subject, boolean searching) {
    this.program = program;
    this.subject = subject;
    this.searching = searching;
    this.registers = new int[program.registerCount];
  }

  List<int[]> findAll() {
    List<int[]> matches = new ArrayList<>();
    int start = 0;
    boolean allowEmpty = true;
    while (start <= subject.length) {
      Meter.poll(start);
      int[] match =
          program.viable(program.start, subject, start, true) ? matchAt(start, allowEmpty) : null;
      if (match == null) {
        start++;
        allowEmpty = true;
      } else {
        Meter.poll();
        matches.add(match);
        // An empty match may be followed by a longer one at the same place.
        allowEmpty = match[1] > start;
        start = match[1];
      }
    }
    return matches;
  }

  void startMemoising() {
    memo = new BacktrackMemo(program.branchCount, subject.length);
  }

  /** The match that starts here. Each call must start at or after the end of the last match. */
  int @Nullable [] matchAt(int start, boolean allowEmpty) {
    Arrays.fill(registers, -1);
    top = 0;
    matchedBelow = 0;
    position = start;
    int[] best = null;
    for (int from = program.start; from != FAIL; from = backtrack()) {
      if (!advance(from)
          || (searching ? position == start && !allowEmpty : position != subject.length)) {
        continue;
      }
      matchedBelow = top;
      if (best == null || position > best[1]) {
        best = Arrays.copyOf(registers, 2 * (program.groupCount + 1));
        best[0] = start;
        best[1] = position;
        if (position == subject.length) {
          break;
        }
      }
    }
    if (best != null && memo != null) {
      // Past the end of the match the memo holds only failures, which stay true.
      memo.forget(best[1]);
    }
    return best;
  }

  /** Follows one path, and tells whether it came to the end of the pattern. */
  private boolean advance(int from) {
    int[] code = program.code;
    int instruction = from;
    while (instruction != FAIL) {
      int operation = code[instruction * WIDTH];
      int next = code[instruction * WIDTH + 1];
      int argument = code[instruction * WIDTH + 2];
      switch (operation) {
        case RegexProgram.ACCEPT -> {
          return true;
        }
        case RegexProgram.BYTE -> {
          if (position == subject.length || !program.sets[argument][subject[position] & 0xff]) {
            return false;
          }
          position++;
          instruction = next;
        }
        case RegexProgram.SAVE -> {
          assign(argument, position);
          instruction = next;
        }
        case RegexProgram.AT_START -> instruction = position == 0 ? next : FAIL;
        case RegexProgram.AT_END -> instruction = position == subject.length ? next : FAIL;
        case RegexProgram.RUN -> instruction = run(instruction, program.sets[argument]);
        default -> instruction = branch(instruction, operation, argument, next);
      }
    }
    return false;
  }

  private int branch(int instruction, int operation, int first, int second) {
    spend(1);
    if (memo != null && isRepeatable(position)) {
      if (wasTried(memo, instruction, position)) {
        return FAIL;
      }
      if (searching) {
        push(NOTE_OUTCOME, instruction, position, position);
      }
    }
    int guard = program.code[instruction * WIDTH + 4];
    boolean guarded = operation == RegexProgram.PREFER_GUARDED;
    int rounds = guarded && registers[guard] == position ? registers[guard + 1] : 0;
    if (rounds == 2 || !program.viable(first, subject, position, searching)) {
      return second;
    }
    if (program.viable(second, subject, position, searching)) {
      push(operation == RegexProgram.EITHER ? ALTERNATIVE : FALLBACK, second, position, position);
    }
    if (guarded) {
      assign(guard, position);
      assign(guard + 1, rounds + 1);
      assign(LAST_GUARD, position);
    }
    return first;
  }

  private int run(int instruction, boolean[] set) {
    int start = position;
    int end = start;
    if (memo == null) {
      while (end < subject.length && set[subject[end] & 0xff]) {
        end++;
      }
    } else {
      if (isRepeatable(start) && wasTried(memo, instruction, start)) {
        return FAIL;
      }
      while (end < subject.length
          && set[subject[end] & 0xff]
          && !wasTried(memo, instruction, end + 1)) {
        end++;
      }
      if (end < subject.length
          && set[subject[end] & 0xff]
          && memo.get(column(instruction), end + 1) == BacktrackMemo.MATCHED) {
        noteMatched(instruction, start, end);
        return FAIL;
      }
    }
    spend(end - start + 1);
    return leaveRun(instruction, start, end);
  }

  /** Goes on after a run, from the last position up to {@code end} where that may succeed. */
  private int leaveRun(int instruction, int start, int end) {
    int next = program.code[instruction * WIDTH + 1];
    for (int candidate = end; candidate >= start; candidate--) {
      if (program.viable(next, subject, candidate, searching)) {
        if (candidate > start || (searching && memo != null)) {
          push(GIVE_BACK, instruction, start, candidate);
        }
        position = candidate;
        return next;
      }
    }
    return FAIL;
  }

  /** Unwinds to the next path that is still to be tried. */
  private int backtrack() {
    while (top > 0) {
      top -= 3;
      boolean matched = top < matchedBelow;
      matchedBelow = Math.min(matchedBelow, top);
      int kind = stack[top] & 7;
      int target = stack[top] >>> 3;
      int first = stack[top + 1];
      if (kind == RESTORE) {
        registers[target] = first;
      } else if (kind == ALTERNATIVE || (kind == FALLBACK && !matched)) {
        position = first;
        return target;
      } else if (matched && kind != FALLBACK) {
        noteMatched(target, first, stack[top + 2]);
      } else if (kind == GIVE_BACK) {
        spend(1);
        int next = leaveRun(target, first, stack[top + 2] - 1);
        if (next != FAIL) {
          return next;
        }
      }
    }
    return FAIL;
  }

  /** Whether the outcome from here is the same however we came: no guard counts rounds here. */
  private boolean isRepeatable(int at) {
    return registers[LAST_GUARD] != at;
  }

  /** Replays the outcome if it is known. Otherwise notes a failure, until a match corrects it. */
  private boolean wasTried(BacktrackMemo outcomes, int instruction, int at) {
    int outcome = outcomes.get(column(instruction), at);
    if (outcome == BacktrackMemo.UNTRIED) {
      outcomes.set(column(instruction), at, BacktrackMemo.FAILED);
    } else if (outcome == BacktrackMemo.MATCHED) {
      matchedBelow = top;
    }
    return outcome != BacktrackMemo.UNTRIED;
  }

  private void noteMatched(int instruction, int from, int to) {
    if (memo != null) {
      for (int at = isRepeatable(from) ? from : from + 1; at <= to; at++) {
        memo.set(column(instruction), at, BacktrackMemo.MATCHED);
      }
    }
  }

  private int column(int instruction) {
    return program.code[instruction * WIDTH + 3];
  }

  private void assign(int register, int value) {
    if (top > 0) {
      push(RESTORE, register, registers[register], 0);
    }
    registers[register] = value;
  }

  private void push(int kind, int target, int first, int second) {
    if (top == stack.length) {
      if (top >= MAX_STACK) {
        throw RegexException.limit("matching needs more than 96 MiB for backtracking");
      }
      Meter.charge(2L * top * Integer.BYTES);
      stack = Arrays.copyOf(stack, top * 2);
    }
    stack[top] = target << 3 | kind;
    stack[top + 1] = first;
    stack[top + 2] = second;
    top += 3;
  }

  private void spend(int steps) {
    work += steps;
    if (work < nextPoll) {
      return;
    }
    nextPoll = work + WORK_BETWEEN_POLLS;
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException("interrupted while matching a regular expression");
    }
    if (memo == null && work > 8L * subject.length) {
      startMemoising();
    }
  }
}
