package org.graupel.lang.runtime;

import static java.util.Objects.requireNonNull;

import java.util.function.Consumer;
import org.graupel.lang.limits.Meter;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixList;
import org.jspecify.annotations.Nullable;

/**
 * The cells that a strict operation will force, offered to helper threads. The operation's own
 * thread still forces each in order, so it gets the same values and the same first error as alone.
 * Helpers start from the last cell, and ignore errors.
 */
public final class SpeculativeBatch implements AutoCloseable {
  /** For an evaluation that has one thread. */
  private static final SpeculativeBatch NONE =
      new SpeculativeBatch(null, null, new Object[0], null, Values::force);

  private final @Nullable EvalThread owner;
  final @Nullable SpeculativeBatch outer;
  private final Object[] cells;
  private final int @Nullable [] order;
  private final Consumer<Object> need;

  /** The owner's call depth and thunk nesting, so that a helper has the same room left. */
  final long mark;

  // A stale count only makes two threads meet at one cell.
  private int reached;

  /** Guarded by the {@link ParallelEvaluator}. */
  private int end;

  /**
   * A helper sets this and then reads {@link #closed}; the owner does the reverse, so one sees the
   * other.
   */
  volatile boolean helped;

  volatile boolean closed;

  private SpeculativeBatch(
      @Nullable EvalThread owner,
      @Nullable SpeculativeBatch outer,
      Object[] cells,
      int @Nullable [] order,
      Consumer<Object> need) {
    this.owner = owner;
    this.outer = outer;
    this.cells = cells;
    this.order = order;
    this.need = need;
    this.mark = owner == null ? 0 : owner.mark();
    this.end = cells.length;
  }

  /**
   * Offers cells, to each of which {@code need} does what the operation will. Its side effects may
   * happen twice.
   */
  public static SpeculativeBatch of(Object[] cells, Consumer<Object> need) {
    return of(cells, null, need);
  }

  /** The same for cells that are taken in this order of indices. */
  public static SpeculativeBatch of(Object[] cells, int @Nullable [] order, Consumer<Object> need) {
    EvalThread thread = EvalThread.current();
    ParallelEvaluator parallel = thread.parallel;
    if (parallel == null || cells.length < 2) {
      return NONE;
    }
    SpeculativeBatch batch = new SpeculativeBatch(thread, thread.offers, cells, order, need);
    thread.offers = batch;
    parallel.offered();
    return batch;
  }

  /** The owner is at this step. A long operation ends here if the run is cancelled. */
  public void reach(int step) {
    Meter.poll(step);
    if (owner != null) {
      reached = step;
    }
  }

  /** The work on the last cell that nobody has taken, or null. */
  @Nullable Runnable take() {
    while (end - 1 > reached) {
      Object cell = cells[order == null ? --end : order[--end]];
      Object value = Values.peek(cell);
      if (value == null || value instanceof NixAttrs || value instanceof NixList) {
        return () -> need.accept(cell);
      }
    }
    return null;
  }

  @Override
  public void close() {
    if (owner != null) {
      owner.offers = outer;
      closed = true;
      if (helped) {
        requireNonNull(owner.parallel).dismiss(this);
      }
    }
  }
}
