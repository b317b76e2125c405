package org.graupel.runtime;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Consumer;
import org.graupel.store.BuildEvent;
import org.graupel.store.BuildPlan;
import org.graupel.store.DerivedPath;
import org.graupel.store.RealisedPath;
import org.graupel.store.RootStore;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.jspecify.annotations.Nullable;

/** One request: it feeds its steps to the pool, and waits for them on the thread that runs it. */
final class Realisation implements JobPool.Subscriber {
  private sealed interface Message {}

  private record Ended(StorePath derivation, @Nullable Throwable failure) implements Message {}

  private record Abort(RuntimeException reason) implements Message {}

  private final Store store;
  private final BuildSettings settings;
  private final JobPool pool;
  private final List<DerivedPath> requests;
  private final boolean again;
  private final Consumer<BuildEvent> listener;
  private final BlockingQueue<Message> inbox = new LinkedBlockingQueue<>();
  private final Map<StorePath, Step> awaited = new HashMap<>();

  Realisation(
      Store store,
      BuildSettings settings,
      JobPool pool,
      List<? extends DerivedPath> requests,
      boolean again,
      Consumer<BuildEvent> listener) {
    this.again = again;
    this.store = store;
    this.settings = settings;
    this.pool = pool;
    this.requests = List.copyOf(requests);
    this.listener = listener;
  }

  List<RealisedPath> run() throws InterruptedException {
    try (RootStore.TemporaryRoots roots =
        store.capability(RootStore.class).map(RootStore::openTemporaryRoots).orElse(null)) {
      Planner planner = new Planner(store, roots == null ? _ -> {} : roots::add, requests, again);
      BuildPlan plan = planner.plan();
      if (!plan.unknown().isEmpty()) {
        throw new StoreException(
            "path '%s' is required, but there is no substituter that can build it"
                .formatted(store.directory().print(plan.unknown().getFirst())));
      }
      listener.accept(new BuildEvent.Planned(plan));
      try {
        build(new StepQueue(planner.steps()));
      } finally {
        pool.leave(awaited.keySet(), this);
      }
      return planner.results();
    }
  }

  void cancel() {
    inbox.add(new Abort(new CancellationException("the build was cancelled")));
  }

  @Override
  public void event(BuildEvent event) {
    try {
      listener.accept(event);
    } catch (RuntimeException e) {
      inbox.add(new Abort(e));
    }
  }

  @Override
  public void ended(StorePath derivation, @Nullable Throwable failure) {
    inbox.add(new Ended(derivation, failure));
  }

  private void build(StepQueue queue) throws InterruptedException {
    StoreException first = null;
    for (submit(queue); !awaited.isEmpty(); submit(queue)) {
      Ended ended =
          switch (inbox.take()) {
            case Abort abort -> throw abort.reason();
            case Ended message -> message;
          };
      Step step = Objects.requireNonNull(awaited.remove(ended.derivation()));
      switch (ended.failure()) {
        case null -> {
          if (step.wanted().size() == step.derivation().outputs().size()
              || step.wanted().stream().allMatch(store::isValid)) {
            queue.done(step.path());
          } else {
            // The job was another request's, and found valid the outputs that that one wanted.
            submit(step);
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

  private void submit(StepQueue queue) {
    for (Step step = queue.poll(); step != null; step = queue.poll()) {
      submit(step);
    }
  }

  private void submit(Step step) {
    awaited.put(step.path(), step);
    pool.join(step, this);
  }
}
