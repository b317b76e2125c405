package org.graupel.api;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.graupel.lang.runtime.Errors;
import org.graupel.lang.source.NixError;
import org.graupel.lang.value.NixAttrs;
import org.graupel.store.Bytes;
import org.jspecify.annotations.Nullable;

/** One run of a {@link PackageWalk}. The reading thread hands out jobs ahead of where it reads. */
final class PackageWalker<T> extends Spliterators.AbstractSpliterator<PackageWalk.Result<T>> {
  /** Enough that one slow package leaves no thread idle. */
  private static final int JOBS_AHEAD_PER_THREAD = 128;

  /** A function can make up nested sets without end. */
  private static final int MAX_DEPTH = 24;

  /**
   * What a job found: a result, the names of a set to search, or neither.
   *
   * @param sequence counts the jobs that had ended before
   */
  private record Outcome<T>(
      PackageWalk.@Nullable Result<T> result, List<String> names, long sequence) {}

  private final class Job {
    final List<String> path;
    @Nullable Future<Outcome<T>> outcome;
    boolean retried;

    Job(List<String> path) {
      this.path = path;
    }
  }

  private final PackageWalk walk;
  private final BiFunction<Evaluation, NixPackage, T> function;
  private final ExecutorService pool;
  private final Deque<Job> jobs = new ArrayDeque<>();
  private final HeapWatch heap;
  private final AtomicLong ended = new AtomicLong();

  /** The forks that are running. Guarded by itself. */
  private final Set<Evaluation> running = new HashSet<>();

  private volatile @Nullable Value root;

  /** The derivations of the jobs before this sequence number are in the store. */
  private long written;

  PackageWalker(PackageWalk walk, BiFunction<Evaluation, NixPackage, T> function) {
    super(Long.MAX_VALUE, Spliterator.ORDERED | Spliterator.NONNULL);
    this.walk = walk;
    this.function = function;
    this.heap = new HeapWatch(walk.memoryLimit);
    this.pool =
        Executors.newFixedThreadPool(
            walk.threads, Thread.ofPlatform().name("graupel-walk").daemon().factory());
    jobs.add(new Job(List.of()));
  }

  @Override
  public boolean tryAdvance(Consumer<? super PackageWalk.Result<T>> action) {
    PackageWalk.Result<T> result = null;
    try {
      result = next();
    } finally {
      if (result == null) {
        close();
      }
    }
    if (result != null) {
      action.accept(result);
    }
    return result != null;
  }

  private PackageWalk.@Nullable Result<T> next() {
    while (!jobs.isEmpty()) {
      if (root != null && walk.root.owned() && heap.isShort()) {
        release();
      }
      Value set = root;
      if (set == null) {
        set = walk.root.loader().get();
        root = set;
      }
      Job job = jobs.getFirst();
      Outcome<T> outcome = await(startJobs(set));
      PackageWalk.Result<T> result = outcome.result;
      if (walk.root.owned()
          && !job.retried
          && result != null
          && result.error().filter(PackageWalker::isOutOfMemory).isPresent()) {
        job.retried = true;
        release();
        continue;
      }
      jobs.removeFirst();
      for (String name : outcome.names.reversed()) {
        jobs.addFirst(new Job(Stream.concat(job.path.stream(), Stream.of(name)).toList()));
      }
      if (result != null) {
        writeThrough(outcome.sequence, set.evaluation());
        return result;
      }
    }
    return null;
  }

  private static boolean isOutOfMemory(NixException error) {
    return error instanceof NixException.Limit
        && Objects.equals(error.getMessage(), Errors.outOfMemory().getMessage());
  }

  /** Returns the first job's outcome. A job that is tried again runs alone. */
  private Future<Outcome<T>> startJobs(Value set) {
    long left = jobs.getFirst().retried ? 1 : (long) walk.threads * JOBS_AHEAD_PER_THREAD;
    for (Iterator<Job> each = jobs.iterator(); each.hasNext() && left > 0; left--) {
      Job job = each.next();
      if (job.outcome == null) {
        job.outcome = pool.submit(() -> visit(set, job.path));
      }
    }
    return requireNonNull(jobs.getFirst().outcome);
  }

  private Outcome<T> await(Future<Outcome<T>> outcome) {
    try {
      return outcome.get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw NixException.of(Errors.cancelled());
    } catch (ExecutionException e) {
      Throwable cause = requireNonNull(e.getCause());
      Throwables.throwIfUnchecked(cause);
      throw new IllegalStateException(cause);
    }
  }

  /** One transaction covers all jobs that have ended meanwhile. */
  private void writeThrough(long sequence, Evaluation base) {
    if (sequence >= written && !base.state().settings().readOnly()) {
      written = ended.get();
      try (Evaluation fork = base.fork()) {
        fork.writeAll();
      }
    }
  }

  @SuppressWarnings("ReferenceEquality") // A job belongs to one load of the root.
  private Outcome<T> visit(Value set, List<String> path) {
    try (Evaluation fork = set.evaluation().fork()) {
      synchronized (running) {
        if (root != set) {
          throw NixException.of(Errors.cancelled());
        }
        running.add(fork);
      }
      try {
        return fork.run(() -> inspect(fork, set, path));
      } catch (NixException.Cancelled e) {
        throw e;
      } catch (NixException e) {
        return outcome(new PackageWalk.Result<>(path, Optional.empty(), Optional.of(e)), List.of());
      } finally {
        synchronized (running) {
          running.remove(fork);
        }
      }
    }
  }

  private Outcome<T> inspect(Evaluation fork, Value set, List<String> path) {
    Set<Object> around = Collections.newSetFromMap(new IdentityHashMap<>(4));
    Value value = fork.value(set);
    for (String name : path) {
      around.add(value.forced());
      value = walk.preparation.apply(fork, value.get(name));
    }
    if (value.kind() != Value.Kind.SET || around.contains(value.forced())) {
      return outcome(null, List.of());
    }
    NixPackage found = value.asPackage().orElse(null);
    if (found != null) {
      T mapped = function.apply(fork, found);
      // The derivation may be the fork's own, which would end with this job.
      fork.state().store().handQueueToParent();
      return outcome(
          new PackageWalk.Result<>(path, Optional.of(mapped), Optional.empty()), List.of());
    } else if (!path.isEmpty() && !walk.entersSet.test(path, value)) {
      return outcome(null, List.of());
    } else if (path.size() == MAX_DEPTH) {
      throw new NixError(
          NixError.Kind.LIMIT, "sets of packages are nested more than " + MAX_DEPTH + " deep");
    }
    return outcome(
        null,
        Arrays.stream(((NixAttrs) value.forced()).names())
            .map(name -> Bytes.unsafeWrap(name.bytes()).toText())
            .toList());
  }

  private Outcome<T> outcome(PackageWalk.@Nullable Result<T> result, List<String> names) {
    return new Outcome<>(result, names, ended.getAndIncrement());
  }

  /** Stops the jobs, forgets what they found, and closes the evaluation if it is the walk's own. */
  private void release() {
    Value set = root;
    synchronized (running) {
      root = null;
      for (Job job : jobs) {
        if (job.outcome != null) {
          job.outcome.cancel(false);
        }
        job.outcome = null;
      }
      running.forEach(Evaluation::cancel);
    }
    if (set != null && walk.root.owned()) {
      set.evaluation().close();
      heap.restart(set);
    }
  }

  void close() {
    release();
    jobs.clear();
    pool.close();
  }
}
