package org.graupel.runtime.build;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.graupel.runtime.config.BuildSettings;
import org.graupel.runtime.config.RemoteBuilderSpec;
import org.graupel.runtime.goal.CancellationToken;
import org.graupel.store.Store;
import org.graupel.store.StoreContext;
import org.graupel.store.StoreException;
import org.graupel.store.StoreUri;
import org.graupel.store.Stores;
import org.jspecify.annotations.Nullable;

/** Hands out the job slots of this machine and of the {@code builders}. Thread-safe. */
public final class BuildSlotAllocator implements AutoCloseable {
  /** How long an unreachable machine is skipped. */
  private static final long COOL_DOWN_NANOS = TimeUnit.MINUTES.toNanos(1);

  /**
   * A goal that waits for a busy machine holds a thread, so extra threads keep other goals running.
   */
  private static final int SPARE_THREADS = 64;

  /** The right to run one build, on a remote builder or, if that is null, locally. */
  final class Slot implements AutoCloseable {
    final @Nullable RemoteMachine builder;

    private Slot(@Nullable RemoteMachine builder) {
      this.builder = builder;
    }

    @Override
    public void close() {
      synchronized (BuildSlotAllocator.this) {
        if (builder == null) {
          localJobs--;
        } else {
          builder.jobs--;
        }
        BuildSlotAllocator.this.notifyAll();
      }
    }
  }

  /** A remote builder and its current load. Guarded by the allocator's lock. */
  final class RemoteMachine {
    final RemoteBuilderSpec machine;
    private int jobs;
    private @Nullable Store store;
    private @Nullable String fault;
    private long lostAt;

    private RemoteMachine(RemoteBuilderSpec machine) {
      this.machine = machine;
    }

    Store store() {
      synchronized (BuildSlotAllocator.this) {
        if (store == null) {
          StoreUri uri = settings.peer(machine.uri(), home);
          Map<String, String> parameters = new HashMap<>(uri.parameters());
          parameters.putAll(machine.parameters());
          // The remote store gets next to none of our settings, and no builders, so that it cannot
          // pass the
          // build back to us.
          StoreContext context =
              new StoreContext(
                  Map.of("builders", "", "keep-failed", Boolean.toString(settings.keepFailed)),
                  settings.environment,
                  settings::warn);
          store = Stores.open(new StoreUri(uri.scheme(), uri.location(), parameters), context);
        }
        return store;
      }
    }

    void lose(StoreException cause) {
      boolean news;
      synchronized (BuildSlotAllocator.this) {
        news = !isDown();
        fault = cause.getMessage();
        lostAt = System.nanoTime();
      }
      if (news) {
        settings.warn("cannot build on '" + machine.name() + "': " + cause.getMessage());
      }
    }

    private boolean isDown() {
      return fault != null && System.nanoTime() - lostAt < COOL_DOWN_NANOS;
    }

    private double load() {
      return jobs / machine.speed();
    }
  }

  private final Store home;
  private final BuildSettings settings;
  private final List<RemoteMachine> builders;
  private int localJobs;

  public BuildSlotAllocator(Store home, BuildSettings settings) {
    this.home = home;
    this.settings = settings;
    String machines = settings.values.text("builders", "");
    builders =
        RemoteBuilderSpec.parseAll(machines, settings.system()).stream()
            .map(RemoteMachine::new)
            .toList();
  }

  boolean isEmpty() {
    return builders.isEmpty();
  }

  public int threads() {
    long slots = builders.stream().mapToLong(builder -> builder.machine.slots()).sum();
    return Math.clamp(
        settings.maxJobs + (isEmpty() ? 0 : slots + SPARE_THREADS), 1, Integer.MAX_VALUE);
  }

  /**
   * Waits for a slot on the suitable remote builder with the least load for its speed, or else for
   * a local slot. If no suitable builder is reachable, the slot is always local, and the caller
   * then refuses the build if it cannot run here.
   */
  synchronized Slot take(
      Predicate<RemoteMachine> suitable, boolean possibleHere, CancellationToken cancellation)
      throws InterruptedException {
    while (true) {
      cancellation.check();
      List<RemoteMachine> up =
          builders.stream().filter(suitable).filter(each -> !each.isDown()).toList();
      Optional<RemoteMachine> best =
          up.stream()
              .filter(each -> each.jobs < each.machine.slots())
              .min(
                  Comparator.comparingDouble(RemoteMachine::load)
                      .thenComparingDouble(each -> -each.machine.speed()));
      if (best.isPresent()) {
        best.get().jobs++;
        return new Slot(best.get());
      } else if (possibleHere ? localJobs < Math.max(settings.maxJobs, 1) : up.isEmpty()) {
        localJobs++;
        return new Slot(null);
      }
      wait(100);
    }
  }

  /** Explains, for an error message, why each remote builder cannot take a build. */
  synchronized String describe(Predicate<RemoteBuilderSpec> suitable) {
    StringBuilder text = new StringBuilder();
    for (RemoteMachine builder : builders) {
      RemoteBuilderSpec machine = builder.machine;
      text.append("\n  ").append(machine.name()).append(": ");
      text.append(
          suitable.test(machine)
              ? Objects.requireNonNullElse(builder.fault, "not tried")
              : "has systems %s, features %s, mandatory features %s"
                  .formatted(
                      new TreeSet<>(machine.systems()),
                      new TreeSet<>(machine.features()),
                      new TreeSet<>(machine.mandatory())));
    }
    return text.toString();
  }

  @Override
  public synchronized void close() {
    for (RemoteMachine builder : builders) {
      if (builder.store != null) {
        builder.store.close();
      }
    }
  }
}
