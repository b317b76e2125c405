package org.graupel.runtime.scheduler;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.graupel.runtime.config.BuildSettings;
import org.graupel.runtime.config.DerivationOptions;
import org.graupel.runtime.goal.BuildGoal;
import org.graupel.runtime.substitution.SubstitutionPlan;
import org.graupel.store.BuildPlan;
import org.graupel.store.Derivation;
import org.graupel.store.DerivedPath;
import org.graupel.store.RealisedPath;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.copy.PathImporter;
import org.jspecify.annotations.Nullable;

/**
 * Finds what must be substituted and what must be built to make some paths valid. It goes down the
 * graph a level at a time, so that the substituters are asked about a whole level at once.
 */
public final class Planner {
  private final Store store;
  private final BuildSettings settings;
  private final SubstitutionPlan substitutionPlan;
  private final Consumer<Collection<StorePath>> protect;
  private final Map<StorePath, Derivation> derivations = new HashMap<>();
  private final Map<StorePath, Boolean> validity = new HashMap<>();
  private final Map<StorePath, BuildGoal> goals = new LinkedHashMap<>();
  private final List<Need> needs = new ArrayList<>();
  private final Set<StorePath> fetched = new HashSet<>();
  private final Set<StorePath> unknown = new TreeSet<>();
  private final Set<StorePath> broken = new TreeSet<>();
  private final List<RealisedPath> results = new ArrayList<>();
  private final List<PathImporter.Offer> fetches;
  private boolean lacksDerivation;

  /**
   * Invalid paths that are needed together.
   *
   * @param deriver the derivation that builds them, if known
   * @param user the goal that waits for them; null if they were requested directly
   */
  private record Need(
      List<StorePath> paths, @Nullable StorePath deriver, @Nullable BuildGoal user) {}

  /** Passes each path to {@code protect} before it asks whether the path is valid. */
  public Planner(
      Store store,
      BuildSettings settings,
      SubstitutionPlan substitutionPlan,
      Consumer<Collection<StorePath>> protect,
      List<? extends DerivedPath> paths,
      boolean again)
      throws InterruptedException {
    this.store = store;
    this.settings = settings;
    this.substitutionPlan = substitutionPlan;
    this.protect = protect;
    for (DerivedPath request : paths) {
      if (request instanceof DerivedPath.Built built) {
        Map<String, StorePath> outputs = want(built.derivation(), built.outputs(), null);
        results.add(new RealisedPath(request, outputs));
        if (again && !outputs.isEmpty()) {
          repeat(built.derivation(), outputs.values());
        }
      } else {
        require(((DerivedPath.Opaque) request).path(), null);
        results.add(new RealisedPath(request, Map.of()));
      }
    }
    while (!needs.isEmpty()) {
      List<Need> level = List.copyOf(needs);
      needs.clear();
      substitutionPlan.ask(
          level.stream()
              .filter(this::maySubstitute)
              .flatMap(need -> need.paths().stream())
              .toList(),
          this::isValid);
      level.forEach(this::meet);
    }
    fetches = substitutionPlan.closure(fetched);
  }

  /** The paths of some of a derivation's outputs, or of all if none is named. */
  static Map<String, StorePath> outputs(
      Store store, StorePath path, Derivation derivation, Set<String> names) {
    Map<String, StorePath> outputs = new HashMap<>();
    for (String name : names.isEmpty() ? derivation.outputs().keySet() : names) {
      Derivation.Output output = derivation.outputs().get(name);
      if (output == null) {
        throw new StoreException(
            "derivation '%s' does not have an output named '%s'"
                .formatted(store.directory().print(path), name));
      }
      outputs.put(name, output.path());
    }
    return outputs;
  }

  Collection<BuildGoal> goals() {
    return goals.values();
  }

  List<PathImporter.Offer> fetches() {
    return fetches;
  }

  /**
   * The paths whose download failed and that may not be built instead. Goals that need them never
   * start.
   */
  Set<StorePath> broken() {
    return broken;
  }

  /** Whether a {@code .drv} file must itself be substituted, after which planning starts again. */
  boolean lacksDerivation() {
    return lacksDerivation;
  }

  /** The results of the requests. Call it after all goals have finished. */
  List<RealisedPath> results() {
    return List.copyOf(results);
  }

  public BuildPlan plan() {
    List<StorePath> order = new ArrayList<>();
    ReadyQueue queue = new ReadyQueue(goals.values());
    for (BuildGoal goal = queue.poll(); goal != null; goal = queue.poll()) {
      order.add(goal.path());
      queue.done(goal.path());
    }
    List<StorePath> paths = fetches.stream().map(offer -> offer.info().path()).toList();
    return new BuildPlan(
        order,
        paths,
        List.copyOf(unknown),
        paths.stream().mapToLong(substitutionPlan::downloadSize).sum(),
        fetches.stream().mapToLong(offer -> offer.info().narSize()).sum());
  }

  private boolean maySubstitute(Need need) {
    return need.deriver() == null
        || (settings.substitutes
            && !goals.containsKey(need.deriver())
            && (settings.alwaysAllowSubstitutes
                || DerivationOptions.of(derivation(need.deriver())).allowsSubstitutes()));
  }

  private void meet(Need need) {
    SubstitutionPlan.Availability availability =
        maySubstitute(need)
            ? Collections.max(need.paths().stream().map(substitutionPlan::of).toList())
            : SubstitutionPlan.Availability.ABSENT;
    StorePath deriver = need.deriver();
    if (availability == SubstitutionPlan.Availability.AVAILABLE) {
      fetched.addAll(need.paths());
    } else if (availability == SubstitutionPlan.Availability.BROKEN
        && (deriver == null || !settings.fallback)) {
      broken.addAll(need.paths());
      if (need.user() != null) {
        need.user().after().addAll(need.paths());
      }
    } else if (deriver == null) {
      unknown.addAll(need.paths());
    } else {
      goal(deriver, false).wanted().addAll(need.paths());
      if (need.user() != null) {
        need.user().after().add(deriver);
      }
    }
  }

  private Map<String, StorePath> want(StorePath path, Set<String> names, @Nullable BuildGoal user) {
    if (!require(path, user)) {
      lacksDerivation = true;
      return Map.of();
    }
    Map<String, StorePath> outputs = outputs(store, path, derivation(path), names);
    List<StorePath> missing = outputs.values().stream().filter(output -> !isValid(output)).toList();
    if (!missing.isEmpty()) {
      needs.add(new Need(missing, path, user));
    }
    return outputs;
  }

  private void repeat(StorePath path, Collection<StorePath> outputs) {
    if (!outputs.stream().allMatch(this::isValid)) {
      throw new StoreException(
          "some outputs of '"
              + store.directory().print(path)
              + "' are not valid, so checking is not possible; build it first");
    }
    goal(path, true);
  }

  private BuildGoal goal(StorePath path, boolean again) {
    BuildGoal known = goals.get(path);
    if (known != null) {
      return known;
    }
    Derivation derivation = derivation(path);
    protect.accept(derivation.outputs().values().stream().map(Derivation.Output::path).toList());
    BuildGoal goal =
        new BuildGoal(path, derivation, new TreeSet<>(), new TreeSet<>(), new TreeSet<>(), again);
    goals.put(path, goal);
    for (StorePath source : derivation.inputSrcs()) {
      require(source, goal);
      goal.inputs().add(source);
    }
    derivation
        .inputDrvs()
        .forEach((input, names) -> goal.inputs().addAll(want(input, names, goal).values()));
    return goal;
  }

  private Derivation derivation(StorePath path) {
    return derivations.computeIfAbsent(path, _ -> Stores.readDerivation(store, path));
  }

  private boolean require(StorePath path, @Nullable BuildGoal user) {
    if (!isValid(path)) {
      needs.add(new Need(List.of(path), null, user));
    }
    return isValid(path);
  }

  private boolean isValid(StorePath path) {
    return validity.computeIfAbsent(
        path,
        _ -> {
          protect.accept(List.of(path));
          return store.isValid(path);
        });
  }
}
