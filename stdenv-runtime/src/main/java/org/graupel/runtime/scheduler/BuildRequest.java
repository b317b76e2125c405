package org.graupel.runtime.scheduler;

import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Consumer;
import org.graupel.runtime.config.BuildSettings;
import org.graupel.runtime.goal.BuildGoal;
import org.graupel.runtime.substitution.Substituters;
import org.graupel.runtime.substitution.SubstitutionPlan;
import org.graupel.store.BuildEvent;
import org.graupel.store.BuildPlan;
import org.graupel.store.DerivedPath;
import org.graupel.store.RealisedPath;
import org.graupel.store.RootStore;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.copy.PathImporter;
import org.graupel.store.internal.spi.SelfBuildingStore;
import org.graupel.store.internal.util.TaskGroup;
import org.jspecify.annotations.Nullable;

/**
 * One request to realise paths. On the thread that runs it, it substitutes, submits its goals to
 * the job pool, and waits for them.
 */
public final class BuildRequest implements JobPool.Subscriber {
  private sealed interface Message {}

  private record Ended(StorePath derivation, @Nullable Throwable failure) implements Message {}

  private record Abort(RuntimeException reason) implements Message {}

  private final Store store;
  private final BuildSettings settings;
  private final JobPool pool;
  private final Substituters substituters;
  private final List<DerivedPath> requests;
  private final boolean again;
  private final Consumer<BuildEvent> listener;
  private final BlockingQueue<Message> inbox = new LinkedBlockingQueue<>();
  private final Map<StorePath, BuildGoal> awaited = new HashMap<>();
  private volatile @Nullable RuntimeException aborted;

  public BuildRequest(
      Store store,
      BuildSettings settings,
      JobPool pool,
      Substituters substituters,
      List<? extends DerivedPath> requests,
      boolean again,
      Consumer<BuildEvent> listener) {
    this.again = again;
    this.store = store;
    this.settings = settings;
    this.pool = pool;
    this.substituters = substituters;
    this.requests = List.copyOf(requests);
    this.listener = listener;
  }

  public List<RealisedPath> run() throws InterruptedException {
    SelfBuildingStore daemon = store.capability(SelfBuildingStore.class).orElse(null);
    if (daemon != null) {
      return delegate(daemon);
    }
    try (RootStore.TemporaryRoots roots =
        store.capability(RootStore.class).map(RootStore::openTemporaryRoots).orElse(null)) {
      SubstitutionPlan substitutionPlan = new SubstitutionPlan(substituters, settings, this::check);
      Planner planner = substitute(substitutionPlan, roots == null ? _ -> {} : roots::add);
      StoreException failure =
          planner.broken().isEmpty() ? null : downloadFailure(planner, substitutionPlan);
      try {
        build(new ReadyQueue(planner.goals()), failure);
      } finally {
        pool.leave(awaited.keySet(), this);
      }
      return planner.results();
    }
  }

  private List<RealisedPath> delegate(SelfBuildingStore daemon) throws InterruptedException {
    TaskGroup.await(
        this::check,
        () -> {
          BuildPlan plan = daemon.plan(requests);
          event(new BuildEvent.Planned(plan));
          daemon.realise(requests, again, this::event);
          return plan;
        });
    check();
    return requests.stream().map(request -> new RealisedPath(request, outputsOf(request))).toList();
  }

  private Map<String, StorePath> outputsOf(DerivedPath request) {
    return request instanceof DerivedPath.Built(StorePath path, Set<String> names)
        ? Planner.outputs(store, path, Stores.readDerivation(store, path), names)
        : Map.of();
  }

  /**
   * Substitutes what it can, and plans again after each failed download. Returns the plan of what
   * is left to build.
   */
  private Planner substitute(
      SubstitutionPlan substitutionPlan, Consumer<Collection<StorePath>> protect)
      throws InterruptedException {
    for (boolean first = true; ; first = false) {
      Planner planner = new Planner(store, settings, substitutionPlan, protect, requests, again);
      BuildPlan plan = planner.plan();
      if (!plan.unknown().isEmpty()) {
        throw new StoreException(
            "path '%s' is required, but no substituter has it and no derivation is known to build it"
                .formatted(store.directory().print(plan.unknown().getFirst())));
      } else if (!planner.broken().isEmpty() && !settings.keepGoing) {
        throw downloadFailure(planner, substitutionPlan);
      } else if (first) {
        listener.accept(new BuildEvent.Planned(plan));
      }
      if (planner.fetches().isEmpty()) {
        return planner;
      }
      Map<StorePath, StoreException> failures =
          new PathImporter(store, PathImporter.jobs(settings.values), this::event, this::check)
              .add(planner.fetches(), null);
      check();
      if (failures.isEmpty() && !planner.lacksDerivation() && planner.broken().isEmpty()) {
        return planner;
      }
      substitutionPlan.settle(failures);
    }
  }

  private StoreException downloadFailure(Planner planner, SubstitutionPlan substitutionPlan) {
    StoreException cause = substitutionPlan.firstFailure();
    return new StoreException(
        "cannot substitute '%s': %s%s"
            .formatted(
                store.directory().print(planner.broken().iterator().next()),
                cause.getMessage(),
                settings.fallback
                    ? ""
                    : "\nnote: '--fallback' builds from source where a download fails"),
        cause);
  }

  public void cancel() {
    abort(new CancellationException("the build was cancelled"));
  }

  private void abort(RuntimeException reason) {
    aborted = reason;
    inbox.add(new Abort(reason));
  }

  private void check() {
    RuntimeException reason = aborted;
    if (reason != null) {
      throw reason;
    }
  }

  @Override
  public void event(BuildEvent event) {
    try {
      listener.accept(event);
    } catch (RuntimeException e) {
      abort(e);
    }
  }

  @Override
  public void ended(StorePath derivation, @Nullable Throwable failure) {
    inbox.add(new Ended(derivation, failure));
  }

  private void build(ReadyQueue queue, @Nullable StoreException earlier)
      throws InterruptedException {
    StoreException first = earlier;
    for (submit(queue); !awaited.isEmpty(); submit(queue)) {
      Ended ended =
          switch (inbox.take()) {
            case Abort abort -> throw abort.reason();
            case Ended message -> message;
          };
      BuildGoal goal = Objects.requireNonNull(awaited.remove(ended.derivation()));
      switch (ended.failure()) {
        case null -> {
          if (goal.wanted().size() == goal.derivation().outputs().size()
              || goal.wanted().stream().allMatch(store::isValid)) {
            queue.done(goal.path());
          } else {
            // The shared job belonged to another request, which wanted other outputs that were
            // already
            // valid.
            submit(goal);
          }
        }
        case StoreException failure when settings.keepGoing -> {
          if (first == null) {
            first = failure;
          } else {
            first.addSuppressed(failure);
          }
        }
        case Error error -> throw error;
        default -> throw (RuntimeException) ended.failure();
      }
    }
    if (first != null) {
      throw first;
    }
  }

  private void submit(ReadyQueue queue) {
    for (BuildGoal goal = queue.poll(); goal != null; goal = queue.poll()) {
      submit(goal);
    }
  }

  private void submit(BuildGoal goal) {
    awaited.put(goal.path(), goal);
    pool.join(goal, this);
  }
}
