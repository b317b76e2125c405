package org.graupel.lang.runtime;

import static java.util.Objects.requireNonNull;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.graupel.lang.format.ByteSink;
import org.graupel.lang.limits.Heap;
import org.graupel.lang.limits.Meter;
import org.graupel.lang.source.NixError;
import org.jspecify.annotations.Nullable;

/**
 * A thread with a stack large enough for Nix's limits. It carries the state that every call and
 * every thunk touches, because the current thread is the cheapest thing for the JVM to find.
 */
public final class EvalThread extends Thread implements Meter {
  /** How many thunks may wait on each other. The real Nix runs out of stack before this. */
  public static final int MAX_NESTED_THUNKS = 250_000;

  /** Address space only: the pages that a run never reaches cost nothing. */
  private static final long STACK_BYTES = 1L << 30;

  private static final int MAX_SPARE_BUFFERS = 32;
  private static final int MAX_SPARE_BUFFER_BYTES = 1 << 16;

  /** The evaluation whose call is running. Time and memory are charged to it. */
  private @Nullable EvalContext request;

  /**
   * The evaluation that owns the thunk being forced: the request, or one that it is a fork of. New
   * thunks and all side effects belong to it, so that they last as long as that thunk's value.
   */
  private @Nullable EvalContext context;

  /** The {@link #context} if that is a fork, else null. */
  private @Nullable EvalContext fork;

  /** The request's first ancestor, which owns all thunks that name no owner. */
  private @Nullable EvalContext base;

  /** Whether other threads may force the same thunks. */
  boolean sharing;

  private @Nullable Runnable leaveTruffle;
  private @Nullable DebugState debugState;
  private final Deque<ByteSink> spareBuffers = new ArrayDeque<>();
  private int depth;
  private int nesting;

  /** Cancelling sets it to -1, so that one comparison checks both depth and cancellation. */
  private int depthLimit;

  private volatile boolean cancelled;

  /** Throws if the run may not allocate so many bytes more. */
  private @Nullable LongConsumer budget;

  private @Nullable Consumer<@Nullable Object> observer;

  /** Null where the evaluation can use only one thread. */
  @Nullable ParallelEvaluator parallel;

  /** The innermost batch that this thread offers to helpers. */
  volatile @Nullable SpeculativeBatch offers;

  /** The evaluation's first thread, while several force its thunks; else null. */
  @Nullable EvalThread leader;

  /**
   * What marks the thunks that this thread is forcing. A leader that began alone marks them with
   * null.
   */
  ThunkCode.@Nullable Claim claim;

  volatile @Nullable Thunk awaited;

  public EvalThread(Runnable task) {
    super(null, task, "graupel-eval", STACK_BYTES, false);
    setDaemon(true);
  }

  public static EvalThread current() {
    return (EvalThread) Thread.currentThread();
  }

  /** Starts work for an evaluation. */
  public void attach(EvalContext evaluation) {
    request = evaluation;
    EvalContext oldest = evaluation;
    for (EvalContext parent = oldest.parent(); parent != null; parent = parent.parent()) {
      oldest = parent;
    }
    base = oldest;
    actFor(evaluation);
    if (evaluation.isShared()) {
      sharing = true;
      claim = new ThunkCode.Claim(this);
    }
    depth = 0;
    nesting = 0;
    depthLimit = evaluation.maxCallDepth();
    cancelled = false;
  }

  /** Enters a Truffle context, which call targets need and cold code does not. */
  void enterTruffle() {
    if (leaveTruffle == null) {
      leaveTruffle = compilation().enter();
    }
  }

  /** Enters the context that tools watch, if this run has not yet. */
  public DebugState beginDebugging() {
    if (debugState == null) {
      enterTruffle();
      debugState = new DebugState(compilation().debugger());
    }
    return debugState;
  }

  /** Null unless this run has met code that was compiled for tools. */
  public @Nullable DebugState debugState() {
    return debugState;
  }

  public void detach() {
    debugState = null;
    if (leaveTruffle != null) {
      leaveTruffle.run();
      leaveTruffle = null;
    }
    spareBuffers.clear();
    request = null;
    context = null;
    fork = null;
    base = null;
    sharing = false;
    budget = null;
    observer = null;
    parallel = null;
    leader = null;
    claim = null;
  }

  /** Makes forcing safe beside {@code first}, which must have called this with itself before. */
  public void shareThunksWith(EvalThread first) {
    leader = first;
    sharing = true;
    if (!first.equals(this)) {
      claim = new ThunkCode.Claim(this);
    }
  }

  /** Whether this thread works ahead for another one. */
  boolean isHelper() {
    return leader != null && !leader.equals(this);
  }

  /** Keeps other threads out of the current run, which must not have offered them anything yet. */
  public void workAlone() {
    parallel = null;
  }

  public boolean isSharingThunks() {
    return sharing;
  }

  /** Whether this thread runs a call of that evaluation, or of a fork of it. */
  public boolean worksFor(EvalContext evaluation) {
    EvalContext served = request;
    while (served != null && !served.equals(evaluation)) {
      served = served.parent();
    }
    return served != null;
  }

  /**
   * Makes an evaluation that this thread {@linkplain #worksFor works for} the owner of what
   * follows.
   *
   * @param owner null for the one that is no fork
   */
  @SuppressWarnings("ReferenceEquality") // An evaluation is its identity, and this is a hot path.
  public void actFor(@Nullable EvalContext owner) {
    EvalContext next = owner != null ? owner : base;
    if (context != next) {
      context = next;
      fork = next == base ? null : next;
    }
  }

  /** The fork that a thunk made now would belong to, or null. */
  public static @Nullable EvalContext currentFork() {
    return Thread.currentThread() instanceof EvalThread thread ? thread.fork : null;
  }

  /** The evaluation whose call is running; null between calls. */
  public @Nullable EvalContext request() {
    return request;
  }

  public EvalContext context() {
    return requireNonNull(context);
  }

  /** An empty buffer, which has grown already if one was {@linkplain #returnBuffer returned}. */
  public ByteSink borrowBuffer() {
    return spareBuffers.isEmpty() ? new ByteSink() : spareBuffers.pop();
  }

  public void returnBuffer(ByteSink buffer) {
    if (buffer.size() <= MAX_SPARE_BUFFER_BYTES && spareBuffers.size() < MAX_SPARE_BUFFERS) {
      buffer.clear();
      spareBuffers.push(buffer);
    }
  }

  public CompilationPolicy compilation() {
    return context().compilation();
  }

  /** Ends the current work at its next call, or where it waits. Any thread may call this. */
  public void cancel() {
    depthLimit = -1;
    cancelled = true;
    interrupt();
  }

  /** Tells of every call from now on, which makes calls slow. */
  public void observeCalls(Consumer<@Nullable Object> onCall) {
    observer = onCall;
    depthLimit = -1;
  }

  /** For loops that make no calls. */
  @Override
  public void checkCancelled() {
    if (cancelled) {
      throw Errors.cancelled();
    }
  }

  /** Until this thread is detached, {@code check} is told of each large allocation beforehand. */
  public void limitAllocations(LongConsumer check) {
    budget = check;
  }

  @Override
  public void checkAllocation(long bytes) {
    checkCancelled();
    if (budget != null) {
      budget.accept(bytes);
    }
    if (!Heap.hasRoomFor(bytes)) {
      throw Errors.outOfMemory();
    }
  }

  /**
   * Counts a call. An exception skips {@link #leave}, so code that catches one must call {@link
   * #unwindTo}.
   */
  public void enter() {
    enter(null);
  }

  /** The same for a {@link FunctionTemplate} or {@link Builtin}, which an observer is told. */
  public void enter(@Nullable Object callee) {
    if (depth++ > depthLimit) {
      Errors.leaveCompiledCode();
      checkCall(callee);
    }
  }

  int depth() {
    return depth;
  }

  public void leave() {
    depth--;
  }

  void nest() {
    if (++nesting > MAX_NESTED_THUNKS) {
      Errors.leaveCompiledCode();
      throw Errors.tooManyThunks();
    }
  }

  void unnest() {
    nesting--;
  }

  public long mark() {
    return (long) depth << Integer.SIZE | nesting;
  }

  public void unwindTo(long mark) {
    depth = (int) (mark >>> Integer.SIZE);
    nesting = (int) mark;
  }

  @TruffleBoundary
  private void checkCall(@Nullable Object callee) {
    int limit = context().maxCallDepth();
    if (depthLimit < 0 && (cancelled || observer == null)) {
      throw Errors.cancelled();
    } else if (depth - 1 > limit || observer == null) {
      throw new NixError(NixError.Kind.LIMIT, "stack overflow; max-call-depth exceeded")
          .hint(
              "More than "
                  + limit
                  + " calls are nested. If this recursion does end, raise 'max-call-depth'.");
    }
    observer.accept(callee);
  }
}
