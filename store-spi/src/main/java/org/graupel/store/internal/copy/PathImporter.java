package org.graupel.store.internal.copy;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.graupel.store.BuildEvent;
import org.graupel.store.BuildStore;
import org.graupel.store.NarSource;
import org.graupel.store.PathInfo;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.internal.nar.NarCheck;
import org.graupel.store.internal.settings.NixSettings;
import org.graupel.store.internal.spi.SubstituterStore;
import org.graupel.store.internal.util.TaskGroup;
import org.jspecify.annotations.Nullable;

/**
 * Imports paths from other stores. It unpacks and verifies them in parallel, and registers them in
 * batches, since each registration syncs the disk. The caller checks signatures and adds roots.
 */
public record PathImporter(Store target, int jobs, Consumer<BuildEvent> events, Runnable check) {
  /** Each path of a batch takes a file descriptor for its lock. */
  private static final int BATCH = 256;

  /** Finished downloads are registered at this interval, so that an interruption loses little. */
  private static final long BATCH_NANOS = TimeUnit.SECONDS.toNanos(2);

  /** A path, and the store that has it, as {@code there} if its store directory is another. */
  public record Offer(PathInfo info, Store store, StorePath there) {
    public Offer(PathInfo info, Store store) {
      this(info, store, info.path());
    }
  }

  /** A store that has failed this often in a row is taken to be down. */
  private static final int MAX_OUTAGES = 4;

  private record Arrival(StorePath path, @Nullable StoreException failure) {}

  public static int jobs(NixSettings settings) {
    return Math.clamp(settings.number("max-substitution-jobs", 16), 1, 1000);
  }

  /** As {@link #add}, but it throws the first failure. */
  public void addOrThrow(List<Offer> offers, BuildStore.@Nullable Locks held)
      throws InterruptedException {
    Map<StorePath, StoreException> failures = add(offers, held);
    if (!failures.isEmpty()) {
      throw failures.values().iterator().next();
    }
  }

  /**
   * Adds the paths, except those that cannot be fetched and their referrers.
   *
   * @param offers in dependency order
   * @param held the locks of all the paths, if the caller already holds them
   * @return the failure of each path that could not be fetched
   */
  public Map<StorePath, StoreException> add(List<Offer> offers, BuildStore.@Nullable Locks held)
      throws InterruptedException {
    Map<StorePath, StoreException> failures = new LinkedHashMap<>();
    if (offers.isEmpty()) {
      return failures;
    }
    Map<StorePath, PathInfo> waiting = new LinkedHashMap<>();
    Map<Store, Integer> outages = new ConcurrentHashMap<>();
    Set<StorePath> arrived = new HashSet<>();
    try (StagingDirectory staging = new StagingDirectory(target);
        TaskGroup<Arrival> downloads = new TaskGroup<>(jobs, check)) {
      for (Offer offer : offers) {
        PathInfo info = offer.info().withRegistrationTime(null).withUltimate(false);
        waiting.put(info.path(), info);
        downloads.submit(() -> fetch(offer, staging.fileFor(info.path()), outages));
      }
      long due = System.nanoTime() + BATCH_NANOS;
      for (int count = 1; downloads.hasNext(); count++) {
        Arrival arrival = downloads.next();
        if (arrival.failure() == null) {
          arrived.add(arrival.path());
        } else {
          failures.put(arrival.path(), arrival.failure());
          events.accept(new BuildEvent.CopyFailed(arrival.path(), arrival.failure()));
        }
        if (!downloads.hasNext() || count % BATCH == 0 || System.nanoTime() - due > 0) {
          List<PathInfo> ready = takeReady(waiting, arrived);
          for (int start = 0; start < ready.size(); start += BATCH) {
            register(ready.subList(start, Math.min(start + BATCH, ready.size())), staging, held);
          }
          due = System.nanoTime() + BATCH_NANOS;
        }
      }
    } catch (IOException e) {
      throw StoreException.of("adding to store '" + target.uri() + "'", e);
    }
    if (failures.isEmpty() && !waiting.isEmpty()) {
      throw new StoreException(
          "cycle detected in the references of '" + waiting.keySet().iterator().next() + "'");
    }
    return failures;
  }

  private static List<PathInfo> takeReady(
      Map<StorePath, PathInfo> waiting, Set<StorePath> arrived) {
    List<PathInfo> ready = new ArrayList<>();
    for (PathInfo info : List.copyOf(waiting.values())) {
      boolean complete = arrived.contains(info.path());
      for (StorePath reference : info.references()) {
        complete = complete && (reference.equals(info.path()) || !waiting.containsKey(reference));
      }
      if (complete) {
        ready.add(info);
        waiting.remove(info.path());
      }
    }
    return ready;
  }

  private Arrival fetch(Offer offer, Path files, Map<Store, Integer> outages)
      throws InterruptedException {
    PathInfo info = offer.info();
    Store source = offer.store();
    if (outages.getOrDefault(source, 0) >= MAX_OUTAGES) {
      return new Arrival(
          info.path(), new StoreException("downloads from '" + source.uri() + "' keep failing"));
    }
    events.accept(new BuildEvent.CopyStarted(info.path(), source.uri(), target.uri()));
    SubstituterStore.Reader unpack =
        nar ->
            NarCheck.unpack(
                target.directory(),
                info,
                new BufferedInputStream(new ProgressStream(nar, info, events)),
                files,
                false);
    try {
      SubstituterStore cache = source.capability(SubstituterStore.class).orElse(null);
      if (cache != null) {
        cache.readNar(offer.there(), unpack);
      } else {
        try (InputStream nar = source.nar(offer.there()).open()) {
          unpack.read(nar);
        }
      }
      outages.remove(source);
      return new Arrival(info.path(), null);
    } catch (IOException e) {
      String action = "copying '" + target.directory().print(info.path()) + "'";
      return new Arrival(info.path(), StoreException.of(action, e));
    } catch (StoreException e) {
      if (e instanceof SubstituterStore.Unreachable) {
        outages.merge(source, 1, Integer::sum);
      }
      return new Arrival(info.path(), e);
    }
  }

  private void register(
      List<PathInfo> infos, StagingDirectory staging, BuildStore.@Nullable Locks held)
      throws InterruptedException {
    List<BuildStore.Output> outputs =
        infos.stream()
            .map(info -> new BuildStore.Output(info, staging.fileFor(info.path())))
            .toList();
    BuildStore inPlace = target.capability(BuildStore.class).orElse(null);
    if (held != null) {
      held.register(outputs);
    } else if (inPlace != null) {
      try (BuildStore.Locks locks = lock(inPlace, infos.stream().map(PathInfo::path).toList())) {
        locks.register(outputs);
      }
    } else {
      target.add(
          outputs.stream()
              .map(output -> new StoreObject(output.info(), NarSource.of(output.files())))
              .toList());
    }
    infos.forEach(info -> events.accept(new BuildEvent.CopyFinished(info.path())));
  }

  private BuildStore.Locks lock(BuildStore store, List<StorePath> paths)
      throws InterruptedException {
    Optional<BuildStore.Locks> locks = store.tryLock(paths);
    while (locks.isEmpty()) {
      check.run();
      Thread.sleep(50);
      locks = store.tryLock(paths);
    }
    return locks.get();
  }
}
