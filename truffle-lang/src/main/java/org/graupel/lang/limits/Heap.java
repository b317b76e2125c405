package org.graupel.lang.limits;

import java.lang.ref.WeakReference;

/**
 * Foresees an {@link OutOfMemoryError}, which could strike the host's threads too, and ends a JVM
 * that has {@code -XX:+ExitOnOutOfMemoryError}.
 */
public final class Heap {
  /** Below this share of the heap, a failing allocation is not what filled it. */
  private static final int SMALL_SHARE = 16;

  private Heap() {}

  /** Returns false if so many bytes are certain not to fit. */
  public static boolean hasRoomFor(long bytes) {
    long max = Runtime.getRuntime().maxMemory();
    if (bytes > max) {
      return false;
    } else if (bytes < max / SMALL_SHARE || bytes <= unused()) {
      return true;
    }
    // The allocation would start a collection anyway. The witness shows whether this one ran.
    WeakReference<Object> witness = new WeakReference<>(new Object());
    System.gc();
    return !witness.refersTo(null) || bytes <= unused();
  }

  private static long unused() {
    Runtime runtime = Runtime.getRuntime();
    return runtime.maxMemory() - runtime.totalMemory() + runtime.freeMemory();
  }
}
