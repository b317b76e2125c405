package org.graupel.api;

import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;
import java.lang.management.MemoryUsage;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.List;

/** Tells when an evaluation has filled the heap's old generation. It never starts a collection. */
final class HeapWatch {
  private static final double FULL = 0.8;

  /**
   * If the host's own data fills the heap, starting again after less than this share gains nothing.
   */
  private static final double LEAST_GROWTH = 0.1;

  private final List<MemoryPoolMXBean> pools =
      ManagementFactory.getMemoryPoolMXBeans().stream()
          .filter(pool -> pool.getType() == MemoryType.HEAP && pool.isUsageThresholdSupported())
          .toList();
  private final long growthLimit;
  private Reference<Object> released = new WeakReference<>(null);
  private long lowest = Long.MAX_VALUE;

  HeapWatch(long growthLimit) {
    this.growthLimit = growthLimit;
  }

  boolean isShort() {
    long used = 0;
    long max = 0;
    for (MemoryPoolMXBean pool : pools) {
      MemoryUsage usage = pool.getUsage();
      used += usage.getUsed();
      max = Math.max(max, usage.getMax() < 0 ? Runtime.getRuntime().maxMemory() : usage.getMax());
    }
    lowest = Math.min(lowest, used);
    // Until the last evaluation has been collected, the heap only looks full.
    return used - lowest > growthLimit
        || (released.refersTo(null) && used > FULL * max && used - lowest > LEAST_GROWTH * max);
  }

  /** Watches the next evaluation. {@code last} becomes garbage together with the one before. */
  void restart(Object last) {
    released = new WeakReference<>(last);
    lowest = Long.MAX_VALUE;
  }
}
