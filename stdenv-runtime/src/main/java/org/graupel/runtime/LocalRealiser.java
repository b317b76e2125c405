package org.graupel.runtime;

import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.graupel.runtime.build.BuildHost;
import org.graupel.runtime.build.BuildSlotAllocator;
import org.graupel.runtime.build.DerivationBuild;
import org.graupel.runtime.config.BuildSettings;
import org.graupel.runtime.daemon.Builder;
import org.graupel.runtime.sandbox.ImpurePathPolicy;
import org.graupel.runtime.scheduler.BuildRequest;
import org.graupel.runtime.scheduler.JobPool;
import org.graupel.runtime.scheduler.KnownDerivations;
import org.graupel.runtime.substitution.Substituters;
import org.graupel.runtime.util.JoinableThreadFactory;
import org.graupel.store.BuildEvent;
import org.graupel.store.BuildPlan;
import org.graupel.store.Derivation;
import org.graupel.store.DerivedPath;
import org.graupel.store.PathInfo;
import org.graupel.store.RealisedPath;
import org.graupel.store.Store;
import org.graupel.store.StorePath;
import org.graupel.store.internal.copy.PathImporter;
import org.graupel.store.internal.settings.UnsupportedSettings;
import org.graupel.store.internal.spi.SelfBuildingStore;
import org.graupel.store.internal.spi.SplitStore;

/**
 * Substitutes what it can, and builds the rest: in a sandbox, at most {@code max-jobs} at a time,
 * or on the {@code builders}. A store with a daemon does all that by itself. Thread-safe. Requests
 * that need the same derivation share its build.
 *
 * <p>Paths are kept from the garbage collector while their request runs. To keep them longer, root
 * them before asking. Listeners are called from several threads, and one that throws fails its own
 * request only.
 */
public final class LocalRealiser implements Builder {
  private final Store store;

  /** Where derivations are read, which is the same store unless there is one for evaluation. */
  private final Store derivations;

  private final BuildSettings settings;
  private final Consumer<BuildEvent> listener;
  private final JobPool pool;
  private final Substituters substituters;
  private final BuildSlotAllocator slotAllocator;
  private final AtomicBoolean hasBuilt = new AtomicBoolean();
  private final Set<BuildRequest> running = ConcurrentHashMap.newKeySet();
  private final JoinableThreadFactory threads = new JoinableThreadFactory("graupel-build-");
  private final ExecutorService coordinators = Executors.newThreadPerTaskExecutor(threads);

  /** The listener receives the events of requests that have no listener of their own. */
  public LocalRealiser(Store given, BuildSettings usual, Consumer<BuildEvent> listener) {
    SplitStore split = given.capability(SplitStore.class).orElse(null);
    this.store = split == null ? given : split.builds();
    this.derivations = given;
    this.settings = usual.forStore(store);
    this.listener = listener;
    ImpurePathPolicy impurePaths = new ImpurePathPolicy(settings);
    this.substituters =
        new Substituters(store, settings, split == null ? null : split.evaluation());
    this.slotAllocator = new BuildSlotAllocator(store, settings);
    BuildHost host =
        new BuildHost(
            store,
            settings,
            impurePaths,
            slotAllocator,
            (other, own) -> new LocalRealiser(other, own, _ -> {}));
    this.pool =
        new JobPool(
            slotAllocator.threads(),
            threads,
            (goal, events, cancellation) -> {
              if (!hasBuilt.getAndSet(true)) {
                UnsupportedSettings.LOCAL_BUILD.check(settings.context);
              }
              return new DerivationBuild(host, goal, events, cancellation).run();
            });
  }

  private BuildRequest request(
      List<? extends DerivedPath> paths, boolean again, Consumer<BuildEvent> events) {
    return new BuildRequest(
        new KnownDerivations(store, derivations, settings, substituters),
        pool,
        paths,
        again,
        events);
  }

  /** What realising would do. It builds nothing. */
  @Override
  public BuildPlan plan(List<? extends DerivedPath> paths) {
    try {
      return request(paths, false, listener).plan(this::checkOpen);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("planning was interrupted");
    }
  }

  /** Those of the paths that the substituters list; of a daemon, those that it would fetch. */
  public Set<StorePath> substitutable(Collection<StorePath> paths) throws InterruptedException {
    if (store.capability(SelfBuildingStore.class).isEmpty()) {
      return substituters.listed(paths, this::checkOpen);
    }
    Set<StorePath> found = new HashSet<>(paths);
    found.retainAll(
        new HashSet<>(plan(paths.stream().map(DerivedPath.Opaque::new).toList()).fetches()));
    return found;
  }

  @Override
  public Optional<PathInfo> findSubstitute(StorePath path) {
    return substituters.find(path, null, Set.of()).map(PathImporter.Offer::info);
  }

  @Override
  public CompletableFuture<List<RealisedPath>> buildAsync(
      StorePath path, Derivation derivation, Consumer<BuildEvent> events) {
    return start(
        request(List.of(new DerivedPath.Built(path, Set.of())), false, events)
            .given(path, derivation));
  }

  @Override
  public List<RealisedPath> realise(List<? extends DerivedPath> paths) throws InterruptedException {
    return realise(paths, listener);
  }

  /** As {@link #realise(List)}. When it returns or throws, no build runs for this request. */
  public List<RealisedPath> realise(List<? extends DerivedPath> paths, Consumer<BuildEvent> events)
      throws InterruptedException {
    return run(request(paths, false, events));
  }

  /**
   * Realises on a thread of its own. Cancelling the result ends, soon after, the builds that nobody
   * else awaits.
   */
  @Override
  public CompletableFuture<List<RealisedPath>> realiseAsync(
      List<? extends DerivedPath> paths, Consumer<BuildEvent> events) {
    return start(request(paths, false, events));
  }

  /** Like {@link #realiseAsync}, but rebuilds valid outputs and fails if one differs. */
  @Override
  public CompletableFuture<List<RealisedPath>> checkAsync(
      List<? extends DerivedPath> paths, Consumer<BuildEvent> events) {
    return start(request(paths, true, events));
  }

  private CompletableFuture<List<RealisedPath>> start(BuildRequest buildRequest) {
    checkOpen();
    CompletableFuture<List<RealisedPath>> result = new CompletableFuture<>();
    var _ = result.whenComplete((_, _) -> buildRequest.cancel());
    coordinators.execute(
        () -> {
          try {
            result.complete(run(buildRequest));
          } catch (InterruptedException | RuntimeException | Error e) {
            result.completeExceptionally(e);
          }
        });
    return result;
  }

  /**
   * Cancels all requests. Unless it is called on one of this realiser's threads, as by a listener,
   * it waits until they and the builders have ended. The store stays open.
   */
  @Override
  public void close() {
    coordinators.shutdown();
    running.forEach(BuildRequest::cancel);
    pool.shutdown();
    if (!threads.ownsCurrentThread()) {
      threads.join();
    }
    try (slotAllocator) {
      substituters.close();
    }
  }

  private List<RealisedPath> run(BuildRequest buildRequest) throws InterruptedException {
    running.add(buildRequest);
    try {
      checkOpen();
      return buildRequest.run();
    } finally {
      running.remove(buildRequest);
    }
  }

  private void checkOpen() {
    if (coordinators.isShutdown()) {
      throw new CancellationException("the realiser is closed");
    }
  }
}
