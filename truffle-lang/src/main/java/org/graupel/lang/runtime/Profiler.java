package org.graupel.lang.runtime;

import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.graupel.lang.syntax.Signature;
import org.jspecify.annotations.Nullable;

/** Samples which Nix functions an evaluation's first thread is in. Thread-safe. */
public final class Profiler implements AutoCloseable {
  private final Map<String, Long> samples = new TreeMap<>();
  private final IdentityHashMap<Object, String> labels = new IdentityHashMap<>();
  private final Thread sampler;

  /** The callee at each depth. The sampler races with the calls, which may spoil a rare sample. */
  private volatile @Nullable Object[] callees = new Object[1024];

  private volatile @Nullable EvalThread watched;

  public Profiler(long samplesPerSecond) {
    long pause = 1_000_000_000 / Math.max(1, samplesPerSecond);
    sampler =
        Thread.ofPlatform()
            .name("graupel-profiler")
            .daemon()
            .start(
                () -> {
                  while (!Thread.currentThread().isInterrupted()) {
                    LockSupport.parkNanos(pause);
                    sample();
                  }
                });
  }

  /** Runs work on the current thread, and samples it meanwhile. */
  public <T> T watch(Supplier<T> work) {
    if (watched != null) {
      return work.get();
    }
    EvalThread thread = EvalThread.current();
    thread.observeCalls(
        callee -> {
          if (thread.depth() >= callees.length) {
            callees = Arrays.copyOf(callees, thread.depth() * 2);
          }
          callees[thread.depth()] = callee;
        });
    watched = thread;
    try {
      return work.get();
    } finally {
      watched = null;
    }
  }

  private synchronized void sample() {
    EvalThread thread = watched;
    if (thread != null) {
      @Nullable Object[] stack = Arrays.copyOf(callees, thread.depth() + 1);
      StringJoiner frames = new StringJoiner(";").add("«top»");
      Arrays.stream(stack)
          .filter(Objects::nonNull)
          .forEach(callee -> frames.add(labels.computeIfAbsent(callee, Profiler::label)));
      samples.merge(frames.toString(), 1L, Long::sum);
    }
  }

  private static String label(Object callee) {
    if (callee instanceof Builtin builtin) {
      return "builtins." + builtin.name();
    }
    Signature function = ((FunctionTemplate) callee).signature(0);
    return (Objects.toString(function.name(), "«lambda»") + " " + function.position())
        .replaceAll("[;\\p{Cntrl}]", "_");
  }

  /** How often each stack was seen: its frames from the outside in, joined by semicolons. */
  public synchronized Map<String, Long> samples() {
    return Collections.unmodifiableMap(new TreeMap<>(samples));
  }

  /** The thread to wait for after {@link #close}. */
  public Thread sampler() {
    return sampler;
  }

  @Override
  public void close() {
    sampler.interrupt();
  }
}
