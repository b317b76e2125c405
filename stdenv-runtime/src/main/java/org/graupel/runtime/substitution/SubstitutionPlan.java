package org.graupel.runtime.substitution;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.graupel.runtime.config.BuildSettings;
import org.graupel.store.ContentAddress;
import org.graupel.store.Derivation;
import org.graupel.store.PathInfo;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.copy.PathImporter;
import org.graupel.store.internal.spi.SubstituterStore;
import org.graupel.store.internal.util.TaskGroup;

/**
 * Tracks, for one request, which paths the substituters offer and which downloads have failed. Not
 * thread-safe.
 */
public final class SubstitutionPlan {
  /** Whether a path and its whole closure can be substituted, ordered from best to worst. */
  public enum Availability {
    AVAILABLE,
    ABSENT,
    /** It was offered, but the download failed. */
    BROKEN
  }

  private record Answer(StorePath path, Optional<PathImporter.Offer> offer, long downloadSize) {}

  private final Substituters substituters;
  private final BuildSettings settings;
  private final Runnable check;
  private final Map<StorePath, ContentAddress> addresses = new ConcurrentHashMap<>();
  private final Map<StorePath, Answer> answers = new HashMap<>();
  private final Map<StorePath, Set<Store>> tried = new HashMap<>();
  private final Map<StorePath, StoreException> failures = new LinkedHashMap<>();
  private final Map<StorePath, Availability> availability = new HashMap<>();

  /** {@code check} is called while waiting, and throws to cancel. */
  public SubstitutionPlan(Substituters substituters, BuildSettings settings, Runnable check) {
    this.substituters = substituters;
    this.settings = settings;
    this.check = check;
  }

  /** Notes a fixed output, which a store with another directory can supply too. */
  public void expect(Derivation.Fixed output) {
    addresses.put(output.path(), output.address());
  }

  /** Asks about invalid paths and their closures, many at a time. */
  public void ask(Collection<StorePath> paths, Predicate<StorePath> isValid)
      throws InterruptedException {
    if (paths.isEmpty() || substituters.isEmpty()) {
      return;
    }
    List<PathInfo> found = new ArrayList<>();
    Set<StorePath> seen = new HashSet<>();
    Deque<StorePath> open = new ArrayDeque<>(paths);
    try (TaskGroup<Answer> queries =
        new TaskGroup<>(SubstituterStore.connections(settings.values), check)) {
      while (!open.isEmpty() || queries.hasNext()) {
        Answer answer;
        if (open.isEmpty()) {
          answer = queries.next();
          answers.put(answer.path(), answer);
        } else {
          StorePath path = open.remove();
          if (availability.containsKey(path) || !seen.add(path) || isValid.test(path)) {
            continue;
          }
          answer = answers.get(path);
          if (answer == null) {
            Set<Store> passedOver = tried.getOrDefault(path, Set.of());
            queries.submit(() -> query(path, passedOver));
            continue;
          }
        }
        if (answer.offer().isPresent()) {
          found.add(answer.offer().get().info());
          open.addAll(found.getLast().references());
        } else {
          availability.put(
              answer.path(),
              failures.containsKey(answer.path()) ? Availability.BROKEN : Availability.ABSENT);
        }
      }
    }
    // In this order each reference is decided before its referrer, unless they form a cycle.
    for (PathInfo info : PathInfo.sorted(found)) {
      Availability worst = Availability.AVAILABLE;
      for (StorePath reference : info.references()) {
        if (!reference.equals(info.path())
            && !isValid.test(reference)
            && of(reference).compareTo(worst) > 0) {
          worst = of(reference);
        }
      }
      availability.put(info.path(), worst);
    }
  }

  private Answer query(StorePath path, Set<Store> passedOver) {
    Optional<PathImporter.Offer> offer = substituters.find(path, addresses.get(path), passedOver);
    long size =
        offer
            .flatMap(
                made ->
                    made.store()
                        .capability(SubstituterStore.class)
                        .map(cache -> cache.downloadSize(made.there())))
            .orElse(0L);
    return new Answer(path, offer, size);
  }

  public Availability of(StorePath path) {
    return availability.getOrDefault(path, Availability.ABSENT);
  }

  /** The offers for available paths and their closures, each after those that it refers to. */
  public List<PathImporter.Offer> closure(Collection<StorePath> paths) {
    Map<StorePath, PathImporter.Offer> taken = new HashMap<>();
    Deque<StorePath> open = new ArrayDeque<>(paths);
    while (!open.isEmpty()) {
      StorePath path = open.remove();
      if (of(path) == Availability.AVAILABLE && !taken.containsKey(path)) {
        PathImporter.Offer offer = requireNonNull(answers.get(path)).offer().orElseThrow();
        taken.put(path, offer);
        open.addAll(offer.info().references());
      }
    }
    return PathInfo.sorted(taken.values().stream().map(PathImporter.Offer::info).toList()).stream()
        .map(info -> requireNonNull(taken.get(info.path())))
        .toList();
  }

  public long downloadSize(StorePath path) {
    return requireNonNull(answers.get(path)).downloadSize();
  }

  /**
   * Records the results of a round of downloads, and asks the next substituter for the paths that
   * failed.
   */
  public void settle(Map<StorePath, StoreException> failed) {
    availability.clear();
    Set<String> said = new HashSet<>();
    failed.forEach(
        (path, failure) -> {
          Store store = requireNonNull(answers.remove(path)).offer().orElseThrow().store();
          tried.computeIfAbsent(path, _ -> new HashSet<>()).add(store);
          // As in Nix, a NAR that is missing from the cache counts as a miss and not as a failure.
          if (!(failure instanceof SubstituterStore.Gone)) {
            failures.put(path, failure);
          }
          if (said.add(requireNonNull(failure.getMessage()))) {
            settings.warn(failure.getMessage());
          }
        });
  }

  /** The first failure that no other substituter has made up for. */
  public StoreException firstFailure() {
    return failures.entrySet().stream()
        .filter(failure -> of(failure.getKey()) == Availability.BROKEN)
        .findFirst()
        .orElseThrow()
        .getValue();
  }
}
