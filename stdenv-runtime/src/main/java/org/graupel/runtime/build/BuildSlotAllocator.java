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
  /** How long a machine that was lost is left alone. */
  private static final long REST_NANOS = TimeUnit.MINUTES.toNanos(1);

  /** Steps that wait for one machine each hold a thread, and must leave some for the others. */
  private static final int SPARE_THREADS = 64;

  /** The right to run one build: on a builder, or here if that is null. */
  final class Slot implements AutoCloseable {
    final @Nullable Member builder;

    private Slot(@Nullable Member builder) {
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

  /** A machine, and what is known of it. The farm's lock guards that. */
  final class Member {
    final RemoteBuilderSpec machine;
    private int jobs;
    private @Nullable Store store;
    private @Nullable String fault;
    private long lostAt;

    private Member(RemoteBuilderSpec machine) {
      this.machine = machine;
    }

    Store store() {
      synchronized (BuildSlotAllocator.this) {
        if (store == null) {
          StoreUri uri = settings.peer(machine.uri(), home);
          Map<String, String> parameters = new HashMap<>(uri.parameters());
          parameters.putAll(machine.parameters());
          // Our other settings are not the machine's, and it must not pass the build back to us.
          StoreContext context =
              new StoreContext(Map.of("builders", ""), settings.environment, settings::warn);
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
      return fault != null && System.nanoTime() - lostAt < REST_NANOS;
    }

    private double load() {
      return jobs / machine.speed();
    }
  }

  private final Store home;
  private final BuildSettings settings;
  private final List<Member> builders;
  private int localJobs;

  public BuildSlotAllocator(Store home, BuildSettings settings) {
    this.home = home;
    this.settings = settings;
    String machines = settings.values.text("builders", "");
    builders =
        RemoteBuilderSpec.parseAll(machines, settings.system()).stream().map(Member::new).toList();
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
   * Waits for a slot: on the suitable builder with the least load for its speed, or else here. With
   * no such builder up the slot is here in any case, where the build is then refused if it must be.
   */
  synchronized Slot take(
      Predicate<Member> suitable, boolean possibleHere, CancellationToken cancellation)
      throws InterruptedException {
    while (true) {
      cancellation.check();
      List<Member> up = builders.stream().filter(suitable).filter(each -> !each.isDown()).toList();
      Optional<Member> best =
          up.stream()
              .filter(each -> each.jobs < each.machine.slots())
              .min(
                  Comparator.comparingDouble(Member::load)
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

  /** Why each builder is of no help to a step that is refused here. */
  synchronized String describe(Predicate<RemoteBuilderSpec> suitable) {
    StringBuilder text = new StringBuilder();
    for (Member builder : builders) {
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
    for (Member builder : builders) {
      if (builder.store != null) {
        builder.store.close();
      }
    }
  }
}
