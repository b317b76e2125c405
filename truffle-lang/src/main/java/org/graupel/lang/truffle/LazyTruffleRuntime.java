package org.graupel.lang.truffle;

import static java.util.Objects.requireNonNull;

import com.oracle.truffle.api.Truffle;
import com.oracle.truffle.api.TruffleContext;
import com.oracle.truffle.api.TruffleLanguage;
import java.util.ServiceConfigurationError;
import java.util.concurrent.TimeUnit;
import org.graalvm.polyglot.Context;
import org.graalvm.polyglot.PolyglotException;
import org.graalvm.polyglot.io.IOAccess;
import org.graupel.lang.eval.EvalThreadPool;
import org.graupel.lang.runtime.CompilationPolicy;
import org.graupel.lang.runtime.Debugger;
import org.graupel.lang.runtime.TruffleSources;
import org.graupel.lang.source.NixError;
import org.jspecify.annotations.Nullable;

/**
 * Starts Truffle in the background once some code is hot and {@code jit-delay} has passed. Graal is
 * itself Java code that must warm up, so it would only slow a short run. Without a compiler Truffle
 * is never started: call targets would only cost, and Truffle would print a warning.
 */
final class LazyTruffleRuntime implements CompilationPolicy, AutoCloseable {
  private final TruffleSources sources = new TruffleSources();
  private final long created = System.nanoTime();
  private final long delayNanos;
  private final boolean eager;
  private volatile int threshold;
  private volatile @Nullable NixLanguage language;
  private @Nullable Thread starter;
  private volatile @Nullable Context context;
  private volatile @Nullable TruffleContext truffleContext;
  private volatile boolean compiling;
  private boolean closed;
  private final Inspection inspection;
  private volatile boolean inspecting;

  /** Why Truffle could not start. */
  private volatile @Nullable String failure;

  /** A threshold of 0 gives all code a call target, with or without a compiler. */
  LazyTruffleRuntime(int threshold, long delaySeconds, Inspection inspection) {
    this.inspection = inspection;
    this.inspecting = inspection.isWanted();
    this.delayNanos = TimeUnit.SECONDS.toNanos(delaySeconds);
    this.eager = threshold == 0 || inspecting;
    this.threshold =
        !inspecting && (eager || ModuleLayer.boot().findModule("jdk.internal.vm.ci").isPresent())
            ? threshold
            : NEVER;
  }

  /**
   * From now on, sources are compiled for the tools that watch this context. No code may be
   * running.
   */
  void inspectIn(TruffleContext watched, NixLanguage itsLanguage) {
    synchronized (this) {
      threshold = NEVER;
    }
    await();
    threshold = NEVER;
    truffleContext = watched;
    language = itsLanguage;
    inspecting = true;
  }

  @Override
  public boolean isInspecting() {
    return inspecting;
  }

  @Override
  public @Nullable Debugger debugger() {
    return inspection.debugger();
  }

  @Override
  public int threshold() {
    return threshold;
  }

  @Override
  public TruffleSources sources() {
    return sources;
  }

  @Override
  public @Nullable TruffleLanguage<?> language() {
    if (language == null && (eager || System.nanoTime() - created >= delayNanos)) {
      start();
      if (eager) {
        await();
      }
    }
    if (language == null && inspecting) {
      throw NixError.evaluation("cannot start Truffle's tools: " + failure);
    }
    return language;
  }

  @Override
  public Runnable enter() {
    TruffleContext entered = requireNonNull(truffleContext);
    Object before = entered.enter(null);
    return () -> entered.leave(null, before);
  }

  boolean isCompiling() {
    start();
    await();
    return compiling;
  }

  private synchronized void start() {
    if (starter == null && !closed && (threshold != NEVER || inspection.isWanted())) {
      starter = Thread.ofPlatform().name("graupel-truffle").daemon().start(this::startTruffle);
    }
  }

  private void startTruffle() {
    try {
      Context.Builder builder =
          Context.newBuilder(NixLanguage.ID).option("engine.WarnInterpreterOnly", "false");
      if (!inspection.options().isEmpty()) {
        // Tools resolve the paths of sources. Nix code reads nothing through this context.
        builder.options(inspection.options()).allowIO(IOAccess.ALL).out(System.err);
      }
      Context started = builder.build();
      context = started;
      started.initialize(NixLanguage.ID);
      compiling = !Truffle.getRuntime().getName().equals("Interpreted");
      if (compiling || eager) {
        started.enter();
        try {
          truffleContext = NixLanguage.environment().getContext();
          language = NixLanguage.current();
        } finally {
          started.leave();
        }
      }
    } catch (RuntimeException | LinkageError | InternalError | ServiceConfigurationError e) {
      compiling = false;
      // An error from a class's initialiser has its message in its cause.
      Throwable cause = e.getMessage() == null && e.getCause() != null ? e.getCause() : e;
      failure = cause.getMessage() + GraalVersions.advice();
      if (!inspecting) {
        inspection
            .warnings()
            .accept("Nix code is not compiled, since Truffle cannot start: " + failure);
      }
    } finally {
      threshold = language == null ? NEVER : threshold;
    }
  }

  private void await() {
    Thread thread;
    synchronized (this) {
      thread = starter;
    }
    if (thread != null) {
      EvalThreadPool.join(thread);
    }
  }

  @Override
  public void close() {
    synchronized (this) {
      closed = true;
    }
    await();
    Context started = context;
    if (started != null) {
      try {
        started.close();
      } catch (PolyglotException | IllegalStateException e) {
        // The debug adapter's thread may outlast it for a moment, which Truffle reports as an
        // error.
        if (inspection.options().isEmpty()) {
          throw e;
        }
      }
    }
  }
}
