package org.graupel.runtime;

import java.util.List;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.graupel.runtime.build.BuildSlotAllocator;
import org.graupel.runtime.build.DerivationBuild;
import org.graupel.runtime.config.BuildSettings;
import org.graupel.runtime.sandbox.ImpurePathPolicy;
import org.graupel.runtime.scheduler.BuildRequest;
import org.graupel.runtime.scheduler.JobPool;
import org.graupel.runtime.scheduler.Planner;
import org.graupel.runtime.substitution.Substituters;
import org.graupel.runtime.substitution.SubstitutionPlan;
import org.graupel.runtime.util.JoinableThreadFactory;
import org.graupel.store.BuildEvent;
import org.graupel.store.BuildPlan;
import org.graupel.store.DerivedPath;
import org.graupel.store.RealisedPath;
import org.graupel.store.Realiser;
import org.graupel.store.Store;
import org.graupel.store.internal.settings.UnsupportedSettings;
import org.graupel.store.internal.spi.SelfBuildingStore;

/**
 * Substitutes what it can, and builds the rest: in a sandbox, at most {@code max-jobs} at a time,
 * or on the {@code builders}. A store with a daemon does all that by itself. Thread-safe. Requests
 * that need the same derivation share its build.
 *
 * <p>Paths are kept from the garbage collector while their request runs. To keep them longer, root
 * them before asking. Listeners are called from several threads, and one that throws fails its own
 * request only.
 */
public final class LocalRealiser implements Realiser, AutoCloseable {
  private final Store store;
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
  public LocalRealiser(Store store, BuildSettings settings, Consumer<BuildEvent> listener) {
    this.store = store;
    this.settings = settings;
    this.listener = listener;
    ImpurePathPolicy impurePaths = new ImpurePathPolicy(settings);
    this.substituters = new Substituters(store, settings);
    this.slotAllocator = new BuildSlotAllocator(store, settings);
    this.pool =
        new JobPool(
            slotAllocator.threads(),
            threads,
            (goal, events, cancellation) -> {
              if (!hasBuilt.getAndSet(true)) {
                UnsupportedSettings.LOCAL_BUILD.check(settings.context);
              }
              new DerivationBuild(
                      store, settings, impurePaths, slotAllocator, goal, events, cancellation)
                  .run();
            });
  }

  /** What realising would do. It builds nothing. */
  public BuildPlan plan(List<? extends DerivedPath> paths) {
    SelfBuildingStore daemon = store.capability(SelfBuildingStore.class).orElse(null);
    if (daemon != null) {
      return daemon.plan(paths);
    }
    try {
      return new Planner(
              store,
              settings,
              new SubstitutionPlan(substituters, settings, this::checkOpen),
              _ -> {},
              paths,
              false)
          .plan();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("planning was interrupted");
    }
  }

  @Override
  public List<RealisedPath> realise(List<? extends DerivedPath> paths) throws InterruptedException {
    return realise(paths, listener);
  }

  /** As {@link #realise(List)}. When it returns or throws, no build runs for this request. */
  public List<RealisedPath> realise(List<? extends DerivedPath> paths, Consumer<BuildEvent> events)
      throws InterruptedException {
    return run(new BuildRequest(store, settings, pool, substituters, paths, false, events));
  }

  /**
   * Realises on a thread of its own. Cancelling the result ends, soon after, the builds that nobody
   * else awaits.
   */
  public CompletableFuture<List<RealisedPath>> realiseAsync(
      List<? extends DerivedPath> paths, Consumer<BuildEvent> events) {
    return start(new BuildRequest(store, settings, pool, substituters, paths, false, events));
  }

  /** Like {@link #realiseAsync}, but rebuilds valid outputs and fails if one differs. */
  public CompletableFuture<List<RealisedPath>> checkAsync(
      List<? extends DerivedPath> paths, Consumer<BuildEvent> events) {
    return start(new BuildRequest(store, settings, pool, substituters, paths, true, events));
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
