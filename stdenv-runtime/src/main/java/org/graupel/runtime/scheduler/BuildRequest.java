package org.graupel.runtime.scheduler;

import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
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
import org.graupel.runtime.substitution.SubstitutionPlan;
import org.graupel.store.BuildEvent;
import org.graupel.store.BuildPlan;
import org.graupel.store.Copier;
import org.graupel.store.Derivation;
import org.graupel.store.DerivedPath;
import org.graupel.store.RealisedPath;
import org.graupel.store.RootStore;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.copy.PathImporter;
import org.graupel.store.internal.derivation.OutputChains;
import org.graupel.store.internal.spi.SelfBuildingStore;
import org.graupel.store.internal.util.TaskGroup;
import org.jspecify.annotations.Nullable;

/**
 * One request to realise paths. On the thread that runs it, it substitutes, submits its goals to
 * the job pool, and waits for them.
 */
public final class BuildRequest implements JobPool.Subscriber {
  private sealed interface Message {}

  private record Ended(
      StorePath derivation, Map<String, StorePath> outputs, @Nullable Throwable failure)
      implements Message {}

  private record Abort(RuntimeException reason) implements Message {}

  private final Store store;
  private final BuildSettings settings;
  private final JobPool pool;
  private final KnownDerivations known;
  private final List<DerivedPath> requests;
  private final boolean again;
  private final Consumer<BuildEvent> listener;
  private final BlockingQueue<Message> inbox = new LinkedBlockingQueue<>();
  private final Map<StorePath, BuildGoal> awaited = new HashMap<>();
  private final Set<StorePath> failed = new HashSet<>();
  private @Nullable StoreException firstFailure;
  private @Nullable Derivation given;
  private boolean announced;
  private volatile @Nullable RuntimeException aborted;

  public BuildRequest(
      KnownDerivations known,
      JobPool pool,
      List<? extends DerivedPath> requests,
      boolean again,
      Consumer<BuildEvent> listener) {
    this.again = again;
    this.known = known;
    this.store = known.store;
    this.settings = known.settings;
    this.pool = pool;
    this.requests = List.copyOf(requests);
    this.listener = listener;
  }

  /** Supplies the one requested derivation, which then need not be in the store. */
  public BuildRequest given(StorePath path, Derivation derivation) {
    known.put(path, derivation);
    given = derivation;
    return this;
  }

  /** What {@link #run} would do. {@code check} is called while waiting, and throws to cancel. */
  public BuildPlan plan(Runnable check) throws InterruptedException {
    SelfBuildingStore daemon = store.capability(SelfBuildingStore.class).orElse(null);
    if (daemon != null) {
      sendDerivations();
      return daemon.plan(requests);
    }
    return Planner.of(
            known, new SubstitutionPlan(known.substituters, settings, check), null, requests, false)
        .plan();
  }

  public List<RealisedPath> run() throws InterruptedException {
    SelfBuildingStore daemon = store.capability(SelfBuildingStore.class).orElse(null);
    if (daemon != null) {
      List<RealisedPath> results = TaskGroup.await(this::check, () -> delegate(daemon));
      check();
      return results;
    }
    try (RootStore.TemporaryRoots roots =
        store.capability(RootStore.class).map(RootStore::openTemporaryRoots).orElse(null)) {
      Consumer<Collection<StorePath>> protect = roots == null ? _ -> {} : roots::add;
      SubstitutionPlan substitutionPlan =
          new SubstitutionPlan(known.substituters, settings, this::check);
      Planner planner;
      try {
        do {
          planner = substitute(substitutionPlan, protect);
        } while (build(planner, protect));
      } finally {
        pool.leave(awaited.keySet(), this);
      }
      if (!planner.broken().isEmpty()) {
        fail(downloadFailure(planner, substitutionPlan));
      }
      if (firstFailure != null) {
        throw firstFailure;
      } else if (planner.isPartial()) {
        throw new StoreException(
            "the derivations of '"
                + requests.getFirst().print(store.directory())
                + "' depend on each other");
      }
      planner.results().forEach(this::record);
      return planner.results();
    }
  }

  /** With this feature, Nix expects a realisation even of an output whose path is known. */
  private void record(RealisedPath result) {
    if (result.request() instanceof DerivedPath.Built built
        && settings.values.hasFeature("ca-derivations")
        && built.outputs().stream().noneMatch(OutputChains::isChain)) {
      known.record(built.derivation(), result.outputs());
    }
  }

  private List<RealisedPath> delegate(SelfBuildingStore daemon) throws InterruptedException {
    if (given != null && requests.getFirst() instanceof DerivedPath.Built built) {
      return List.of(
          new RealisedPath(
              built, daemon.build(built.derivation(), given, given.inputSrcs(), this::event)));
    }
    sendDerivations();
    event(new BuildEvent.Planned(daemon.plan(requests)));
    return daemon.realise(requests, again, this::event);
  }

  /** A daemon cannot read the store of the evaluation. */
  private void sendDerivations() throws InterruptedException {
    if (known.hasEvalStore()) {
      List<StorePath> paths =
          requests.stream()
              .map(
                  request ->
                      request instanceof DerivedPath.Built built
                          ? built.derivation()
                          : ((DerivedPath.Opaque) request).path())
              .filter(known.source::isValid)
              .toList();
      new Copier(known.source, store, settings.context, _ -> {})
          .copyClosure(paths, Copier.Signatures.IGNORE);
    }
  }

  /**
   * Substitutes what it can, and plans again after each failed download. Returns the plan of what
   * is left to build.
   */
  private Planner substitute(
      SubstitutionPlan substitutionPlan, Consumer<Collection<StorePath>> protect)
      throws InterruptedException {
    while (true) {
      Planner planner = Planner.of(known, substitutionPlan, protect, requests, again);
      BuildPlan plan = planner.plan();
      if (!plan.unknown().isEmpty()) {
        throw new StoreException(
            "path '%s' is required, but no substituter has it and no derivation is known to build it"
                .formatted(store.directory().print(plan.unknown().getFirst())));
      } else if (!planner.broken().isEmpty() && !settings.keepGoing) {
        throw downloadFailure(planner, substitutionPlan);
      } else if (!announced) {
        announced = true;
        listener.accept(new BuildEvent.Planned(plan));
      }
      if (planner.fetches().isEmpty()) {
        return planner;
      }
      Map<StorePath, StoreException> failures =
          new PathImporter(store, PathImporter.jobs(settings.values), this::event, this::check)
              .add(planner.fetches(), null);
      check();
      if (failures.isEmpty() && !planner.isPartial() && planner.broken().isEmpty()) {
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
  public void ended(
      StorePath derivation, Map<String, StorePath> outputs, @Nullable Throwable failure) {
    inbox.add(new Ended(derivation, outputs, failure));
  }

  /** Runs the goals of a plan. Returns true as soon as a partial plan should be made again. */
  private boolean build(Planner planner, Consumer<Collection<StorePath>> protect)
      throws InterruptedException {
    ReadyQueue queue = new ReadyQueue(planner.goals());
    while (true) {
      for (BuildGoal goal = queue.poll(); goal != null; goal = queue.poll()) {
        if (!planner.isUnresolved(goal)
            && !failed.contains(goal.path())
            && !awaited.containsKey(goal.path())) {
          known.write(goal.path(), protect);
          submit(goal);
        }
      }
      if (awaited.isEmpty()) {
        return false;
      }
      do {
        receive(inbox.take(), queue, protect);
      } while (!inbox.isEmpty());
      if (planner.isPartial()) {
        return true;
      }
    }
  }

  private void receive(Message message, ReadyQueue queue, Consumer<Collection<StorePath>> protect) {
    Ended ended =
        switch (message) {
          case Abort abort -> throw abort.reason();
          case Ended job -> job;
        };
    BuildGoal goal = Objects.requireNonNull(awaited.remove(ended.derivation()));
    switch (ended.failure()) {
      case null -> {
        if (goal.wanted().size() == goal.derivation().outputs().size()
            || goal.wanted().stream().allMatch(store::isValid)) {
          protect.accept(ended.outputs().values());
          known.built(goal.path(), ended.outputs());
          queue.done(goal.path());
        } else {
          // The shared job belonged to another request, which wanted other outputs that were
          // already valid.
          submit(goal);
        }
      }
      case StoreException failure when settings.keepGoing -> {
        failed.add(goal.path());
        fail(known.explain(failure));
      }
      case StoreException failure -> throw known.explain(failure);
      case Error error -> throw error;
      default -> throw (RuntimeException) ended.failure();
    }
  }

  private void fail(StoreException failure) {
    if (firstFailure == null) {
      firstFailure = failure;
    } else {
      firstFailure.addSuppressed(failure);
    }
  }

  private void submit(BuildGoal goal) {
    awaited.put(goal.path(), goal);
    pool.join(goal, this);
  }
}
