package org.graupel.lang.regex;

import org.graupel.lang.limits.Meter;

/** A pattern as a graph of instructions. Never changed once built. */
final class RegexProgram {
  /** The pattern has matched. */
  static final int ACCEPT = 0;

  /** Takes one byte of the set {@code argument}. */
  static final int BYTE = 1;

  /** Takes as many bytes of the set {@code argument} as it can, and gives them back one by one. */
  static final int RUN = 2;

  /** Tries {@code argument}, and then {@code next} whatever came of it. */
  static final int EITHER = 3;

  /** Tries {@code argument}, and {@code next} only if that led to no match. */
  static final int PREFER = 4;

  /** As {@link #PREFER}, for a body that may be empty: it is entered at most twice in one place. */
  static final int PREFER_GUARDED = 5;

  /** Notes the position in the register {@code argument}. */
  static final int SAVE = 6;

  static final int AT_START = 7;
  static final int AT_END = 8;

  /** An instruction is: operation, next, argument, its column in the memo, its guard register. */
  static final int WIDTH = 5;

  final int[] code;
  final boolean[][] sets;
  final int start;
  final int groupCount;
  final int registerCount;
  final int branchCount;

  /** Four words for each instruction: the bytes that a match from there may take first. */
  private final long[] firstBytes;

  /** For each instruction: whether a match from there may take no byte. */
  private final boolean[] mayAccept;

  RegexProgram(
      int[] code, boolean[][] sets, int start, int groupCount, int registerCount, int branchCount) {
    this.code = code;
    this.sets = sets;
    this.start = start;
    this.groupCount = groupCount;
    this.registerCount = registerCount;
    this.branchCount = branchCount;
    this.firstBytes = new long[code.length / WIDTH * 4];
    this.mayAccept = new boolean[code.length / WIDTH];
    findFirstBytes();
  }

  /** False if no match can go on from this instruction and position, judging by one byte. */
  boolean viable(int instruction, byte[] subject, int position, boolean mayEndEarly) {
    if (position == subject.length) {
      return mayAccept[instruction];
    }
    int c = subject[position] & 0xff;
    return (firstBytes[instruction * 4 + (c >>> 6)] & (1L << c)) != 0
        || (mayEndEarly && mayAccept[instruction]);
  }

  long sizeInBytes() {
    return (long) code.length * Integer.BYTES
        + (long) firstBytes.length * Long.BYTES
        + mayAccept.length
        + sets.length * 256L;
  }

  private void findFirstBytes() {
    long[][] words = new long[sets.length][4];
    for (int set = 0; set < sets.length; set++) {
      for (int c = 0; c < 256; c++) {
        words[set][c >>> 6] |= sets[set][c] ? 1L << c : 0;
      }
    }
    for (int i = 0; i < mayAccept.length; i++) {
      int operation = code[i * WIDTH];
      mayAccept[i] = operation == ACCEPT;
      if (operation == BYTE || operation == RUN) {
        System.arraycopy(words[code[i * WIDTH + 2]], 0, firstBytes, i * 4, 4);
      }
    }
    boolean changed;
    do {
      Meter.poll();
      changed = false;
      for (int i = 0; i < mayAccept.length; i++) {
        int operation = code[i * WIDTH];
        if (operation != ACCEPT && operation != BYTE) {
          changed |= inherit(i, code[i * WIDTH + 1]);
        }
        if (operation == EITHER || operation == PREFER || operation == PREFER_GUARDED) {
          changed |= inherit(i, code[i * WIDTH + 2]);
        }
      }
    } while (changed);
  }

  private boolean inherit(int instruction, int successor) {
    boolean changed = mayAccept[successor] && !mayAccept[instruction];
    mayAccept[instruction] |= mayAccept[successor];
    for (int word = 0; word < 4; word++) {
      long added = firstBytes[successor * 4 + word] & ~firstBytes[instruction * 4 + word];
      firstBytes[instruction * 4 + word] |= added;
      changed |= added != 0;
    }
    return changed;
  }
}
