package org.graupel.lang.eval;

/** What an evaluation may spend in all; {@link Long#MAX_VALUE} stands for no limit. */
public record ResourceLimits(long nanos, long bytes) {
  public static final ResourceLimits UNLIMITED = new ResourceLimits(Long.MAX_VALUE, Long.MAX_VALUE);

  boolean isUnlimited() {
    return nanos == Long.MAX_VALUE && bytes == Long.MAX_VALUE;
  }
}
