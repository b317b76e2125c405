package org.graupel.api;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableSortedMap;
import com.google.common.collect.ImmutableSortedSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.graupel.store.BuildException;
import org.graupel.store.DerivedPath;
import org.graupel.store.PathInfo;
import org.graupel.store.Realiser;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;

/**
 * The packages that differ between two versions of a package set, and why: what {@code graupel
 * review} prints. Packages are named by attribute path, and all results are sorted by it.
 * Thread-safe, until its evaluation is closed.
 */
public final class PackageSetDiff {
  /**
   * The outcome of building the changed and added packages. Immutable.
   *
   * @param failed for each package, the failure of its own build or else of a dependency's
   */
  public record BuildResult(Set<String> built, Map<String, StoreException> failed) {
    /** Copies and sorts both. */
    public BuildResult {
      built = ImmutableSortedSet.copyOf(built);
      failed = ImmutableSortedMap.copyOf(failed);
    }
  }

  private final Graupel engine;
  private final PackageIndex before;
  private final PackageIndex after;
  private final Map<String, DerivationDiff> changed = new TreeMap<>();
  private final Set<String> added = new TreeSet<>();
  private final Set<String> removed = new TreeSet<>();

  private PackageSetDiff(Evaluation evaluation, PackageIndex before, PackageIndex after) {
    this.engine = evaluation.engine();
    this.before = before;
    this.after = after;
    // One comparer serves all packages, since most of them differ in the same few dependencies.
    DerivationComparer comparer = new DerivationComparer(evaluation);
    after
        .packages()
        .forEach(
            (path, current) -> {
              NixPackage old = before.packages().get(path);
              if (old == null) {
                added.add(path);
              } else if (!old.derivationPath().equals(current.derivationPath())) {
                StorePath from = old.request(Set.of()).derivation();
                StorePath to = current.request(Set.of()).derivation();
                changed.put(path, new DerivationDiff(from, to, comparer.causes(from, to)));
              }
            });
    removed.addAll(before.packages().keySet());
    removed.removeAll(after.packages().keySet());
    removed.removeAll(after.failures().keySet());
  }

  /**
   * Evaluates every package of both sets, and of the sets in them that are marked with {@code
   * recurseForDerivations}. An attribute that fails is recorded, and stops nothing.
   *
   * @param arguments for a set that is a function, as {@code --arg} gives them
   * @param attributePaths the parts to compare, or none for everything
   * @throws NixException if a set itself does not evaluate, or the evaluation is cancelled
   * @throws IllegalArgumentException if the two values are of different evaluations
   */
  public static PackageSetDiff between(
      Value before, Value after, Map<String, ?> arguments, List<String> attributePaths) {
    Evaluation evaluation = after.evaluation();
    var _ = before.cellIn(evaluation);
    return new PackageSetDiff(
        evaluation,
        PackageIndex.of(before, arguments, attributePaths),
        PackageIndex.of(after, arguments, attributePaths));
  }

  /** All packages of the new set that evaluate, including those that are unchanged. */
  public Map<String, NixPackage> packages() {
    return Collections.unmodifiableMap(after.packages());
  }

  /** The packages whose derivations differ. */
  public Map<String, DerivationDiff> changed() {
    return Collections.unmodifiableMap(changed);
  }

  /** The packages that the old set lacks, or could not evaluate. */
  public Set<String> added() {
    return Collections.unmodifiableSet(added);
  }

  /** The packages that the new set lacks. */
  public Set<String> removed() {
    return Collections.unmodifiableSet(removed);
  }

  /** The attributes of the old set that do not evaluate. */
  public Map<String, NixException> failuresBefore() {
    return Collections.unmodifiableMap(before.failures());
  }

  /** The attributes of the new set that do not evaluate. */
  public Map<String, NixException> failuresAfter() {
    return Collections.unmodifiableMap(after.failures());
  }

  /**
   * Builds the changed and added packages. Turn the setting {@code keep-going} on, or the first
   * failure also counts for every package that was not built yet.
   *
   * @throws InterruptedException if the thread is interrupted, which ends the builds
   */
  public BuildResult build() throws InterruptedException {
    return build(engine.realiser());
  }

  /**
   * Like {@link #build()}, through a realiser of your own, such as one that shows progress.
   *
   * @throws InterruptedException if the realiser throws it
   */
  public BuildResult build(Realiser realiser) throws InterruptedException {
    Map<String, DerivedPath> requests = new TreeMap<>();
    Stream.concat(changed.keySet().stream(), added.stream())
        .forEach(path -> requests.put(path, current(path).request(Set.of())));
    try {
      realiser.realise(requests.values().stream().distinct().toList());
      return new BuildResult(requests.keySet(), Map.of());
    } catch (StoreException failure) {
      Set<String> built = new TreeSet<>();
      Map<String, StoreException> failed = new TreeMap<>();
      for (String path : requests.keySet()) {
        if (current(path).outputs().values().stream().allMatch(engine.store()::isValid)) {
          built.add(path);
        } else {
          failed.put(path, blame(current(path).derivationPath(), failure));
        }
      }
      return new BuildResult(built, failed);
    }
  }

  /**
   * Picks the failure of this derivation or of one in its closure. The first suppresses the rest.
   */
  private StoreException blame(StorePath derivation, StoreException first) {
    Map<StorePath, StoreException> failures = new HashMap<>();
    for (Throwable each :
        Stream.concat(Stream.of(first), Stream.of(first.getSuppressed())).toList()) {
      if (each instanceof BuildException failure) {
        failures.put(failure.derivation(), failure);
      }
    }
    // A closure lists dependencies first, so the derivation itself is the last.
    for (PathInfo info : Stores.closure(engine.store(), List.of(derivation)).reversed()) {
      StoreException failure = failures.get(info.path());
      if (failure != null) {
        return failure;
      }
    }
    return first;
  }

  private NixPackage current(String path) {
    return requireNonNull(after.packages().get(path));
  }
}
