package org.graupel.lang.eval;

/** What an evaluation may spend in all; {@link Long#MAX_VALUE} stands for no limit. */
public record Budget(long nanos, long bytes) {
  public static final Budget UNLIMITED = new Budget(Long.MAX_VALUE, Long.MAX_VALUE);
}
