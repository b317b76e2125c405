package org.graupel.lang.regex;

import org.graupel.lang.limits.Meter;
import org.jspecify.annotations.Nullable;

/**
 * The outcome of each branch at each position of the subject: two bits each, in pages made on first
 * use.
 */
final class BacktrackMemo {
  static final int UNTRIED = 0;
  static final int FAILED = 1;
  static final int MATCHED = 3;

  private static final int PAGE_BITS = 8;
  private static final long MAX_BYTES = 64L << 20;

  private final byte[] @Nullable [] pages;
  private final int branchCount;
  private long bytes;

  BacktrackMemo(int branchCount, int subjectLength) {
    this.branchCount = branchCount;
    this.pages = new byte[(subjectLength >>> PAGE_BITS) + 1][];
  }

  int get(int branch, int position) {
    byte[] page = pages[position >>> PAGE_BITS];
    int cell = cell(branch, position);
    return page == null ? UNTRIED : (page[cell >>> 2] >>> ((cell & 3) * 2)) & 3;
  }

  /** Notes an outcome, unless the memo is full: forgetting costs only time. */
  void set(int branch, int position, int outcome) {
    byte[] page = pages[position >>> PAGE_BITS];
    if (page == null) {
      if (bytes > MAX_BYTES) {
        return;
      }
      Meter.charge(branchCount << (PAGE_BITS - 2));
      page = new byte[branchCount << (PAGE_BITS - 2)];
      pages[position >>> PAGE_BITS] = page;
      bytes += page.length;
    }
    int cell = cell(branch, position);
    int shift = (cell & 3) * 2;
    page[cell >>> 2] = (byte) ((page[cell >>> 2] & ~(3 << shift)) | (outcome << shift));
  }

  void forget(int position) {
    for (int branch = 0; branch < branchCount; branch++) {
      set(branch, position, UNTRIED);
    }
  }

  private static int cell(int branch, int position) {
    return (branch << PAGE_BITS) | (position & ((1 << PAGE_BITS) - 1));
  }
}
