package org.graupel.runtime.scheduler;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
import org.graupel.store.Realisation;
import org.graupel.store.RealisationStore;
import org.graupel.store.RealisedPath;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.copy.PathImporter;
import org.graupel.store.internal.derivation.OutputChains;
import org.jspecify.annotations.Nullable;

/**
 * Finds what must be substituted and what must be built to make some paths valid. It goes down the
 * graph a level at a time, so that the substituters are asked about a whole level at once.
 */
final class Planner {
  private final KnownDerivations known;
  private final Store store;
  private final BuildSettings settings;
  private final SubstitutionPlan substitutionPlan;
  private final @Nullable Consumer<Collection<StorePath>> protect;
  private final Map<StorePath, Boolean> validity = new HashMap<>();
  private final Map<StorePath, BuildGoal> goals = new LinkedHashMap<>();
  private final Set<StorePath> unresolved = new HashSet<>();
  private final List<Need> needs = new ArrayList<>();
  private final Set<StorePath> fetched = new HashSet<>();
  private final Set<StorePath> unknown = new TreeSet<>();
  private final Set<StorePath> broken = new TreeSet<>();
  private final List<RealisedPath> results = new ArrayList<>();
  private final List<PathImporter.Offer> fetches;
  private boolean partial;

  /** Whether it has resolved a derivation, so that planning again at once gets further. */
  private boolean stale;

  /**
   * Invalid paths that are needed together.
   *
   * @param paths empty for outputs whose paths only a build can tell
   * @param deriver the derivation that builds them, if known
   * @param user the goal that waits for them; null if they were requested directly
   */
  private record Need(
      List<StorePath> paths, @Nullable StorePath deriver, @Nullable BuildGoal user) {}

  /**
   * Plans as far as the paths of outputs are known.
   *
   * @param protect gets each path before the store is asked whether it is valid; null for a dry
   *     run, which writes nothing
   */
  static Planner of(
      KnownDerivations known,
      SubstitutionPlan substitutionPlan,
      @Nullable Consumer<Collection<StorePath>> protect,
      List<DerivedPath> paths,
      boolean again)
      throws InterruptedException {
    Planner planner;
    do {
      planner = new Planner(known, substitutionPlan, protect, paths, again);
    } while (planner.stale);
    return planner;
  }

  private Planner(
      KnownDerivations known,
      SubstitutionPlan substitutionPlan,
      @Nullable Consumer<Collection<StorePath>> protect,
      List<DerivedPath> paths,
      boolean again)
      throws InterruptedException {
    this.known = known;
    this.store = known.store;
    this.settings = known.settings;
    this.substitutionPlan = substitutionPlan;
    this.protect = protect;
    for (DerivedPath request : paths) {
      if (request instanceof DerivedPath.Built built) {
        Map<String, StorePath> outputs = want(built.derivation(), built.outputs(), null);
        results.add(new RealisedPath(request, outputs));
        if (again && known.has(built.derivation())) {
          repeat(built.derivation(), built.outputs(), outputs);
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

  Collection<BuildGoal> goals() {
    return goals.values();
  }

  /** Whether a goal only stands for its resolved derivation, which a later plan will have. */
  boolean isUnresolved(BuildGoal goal) {
    return unresolved.contains(goal.path());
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

  /**
   * Whether planning must start again after each download or build: a {@code .drv} file is still to
   * come, or the path of an output.
   */
  boolean isPartial() {
    return partial;
  }

  /** The results of the requests. Call it after all goals of a whole plan have finished. */
  List<RealisedPath> results() {
    return List.copyOf(results);
  }

  BuildPlan plan() {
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
    return need.deriver() == null || (!need.paths().isEmpty() && maySubstitute(need.deriver()));
  }

  private boolean maySubstitute(StorePath deriver) {
    return settings.substitutes
        && !goals.containsKey(deriver)
        && (settings.alwaysAllowSubstitutes
            || DerivationOptions.of(known.get(deriver)).allowsSubstitutes());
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
      BuildGoal goal = goal(deriver, false);
      // A path that a substituter has named need not be the one that a build gives.
      need.paths().stream()
          .filter(goal.derivation().knownOutputs()::containsValue)
          .forEach(goal.wanted()::add);
      if (need.user() != null) {
        need.user().after().add(deriver);
      }
    }
  }

  /** Returns the paths of the outputs, as far as they are known. */
  private Map<String, StorePath> want(StorePath path, Set<String> names, @Nullable BuildGoal user) {
    if (!known.has(path) && !require(path, user)) {
      partial = true;
      return Map.of();
    }
    Map<String, StorePath> outputs =
        wantOwn(path, known.reader.ownOutputs(path, known.get(path), names), user);
    OutputChains.byFirst(names)
        .forEach(
            (first, rest) -> {
              settings.values.requireFeature("dynamic-derivations");
              known.produces(path, new DerivedPath.Built(path, names));
              StorePath inner = want(path, Set.of(first), user).get(first);
              if (inner != null && isValid(inner)) {
                want(inner, rest, user)
                    .forEach(
                        (name, output) -> outputs.put(first + OutputChains.LINK + name, output));
              } else {
                partial = true;
              }
            });
    return outputs;
  }

  private Map<String, StorePath> wantOwn(
      StorePath path, Set<String> names, @Nullable BuildGoal user) {
    Map<String, StorePath> outputs = new HashMap<>(known.get(path).knownOutputs());
    boolean open = outputs.isEmpty();
    outputs.keySet().retainAll(names);
    if (open) {
      settings.values.requireFeature(
          known.get(path).isImpure() ? "impure-derivations" : "ca-derivations");
      names.forEach(name -> findOpen(path, name).ifPresent(output -> outputs.put(name, output)));
    }
    if (areValid(outputs, names)) {
      return outputs;
    }
    StorePath resolved = known.resolved(path);
    if (!resolved.equals(path)) {
      Map<String, StorePath> forwarded = wantOwn(resolved, names, user);
      if (!areValid(forwarded, names)) {
        partial = true;
      } else if (protect != null) {
        known.record(path, forwarded);
      }
      return forwarded;
    }
    partial |= open;
    if (known.get(path).outputs().get("out") instanceof Derivation.Fixed fixed) {
      substitutionPlan.expect(fixed);
    }
    needs.add(
        new Need(
            outputs.size() < names.size()
                ? List.of()
                : outputs.values().stream().filter(output -> !isValid(output)).toList(),
            path,
            user));
    return outputs;
  }

  /** The path of an output that its derivation leaves open, if it is realised here or elsewhere. */
  private Optional<StorePath> findOpen(StorePath path, String name) {
    Optional<StorePath> own = known.realised(path, name).filter(this::isValid);
    if (own.isPresent() || !maySubstitute(path)) {
      return own;
    }
    Optional<Realisation> offer = known.offered(path, name);
    if (offer.isPresent() && protect != null && isValid(offer.get().path())) {
      store.capability(RealisationStore.class).ifPresent(kept -> kept.addRealisation(offer.get()));
    }
    return offer.map(Realisation::path);
  }

  private boolean areValid(Map<String, StorePath> outputs, Set<String> names) {
    return outputs.keySet().containsAll(names) && outputs.values().stream().allMatch(this::isValid);
  }

  private void repeat(StorePath path, Set<String> names, Map<String, StorePath> outputs) {
    if (!areValid(outputs, known.reader.ownOutputs(path, known.get(path), names))) {
      throw new StoreException(
          "some outputs of '"
              + store.directory().print(path)
              + "' are not valid, so checking is not possible; build it first");
    } else if (!known.isBuilt(known.resolved(path))) {
      goal(known.resolved(path), true);
    }
  }

  private BuildGoal goal(StorePath path, boolean again) {
    BuildGoal planned = goals.get(path);
    if (planned != null) {
      return planned;
    }
    Derivation derivation = known.get(path);
    if (protect != null) {
      protect.accept(derivation.knownOutputs().values());
    }
    BuildGoal goal =
        new BuildGoal(path, derivation, new TreeSet<>(), new TreeSet<>(), new TreeSet<>(), again);
    goals.put(path, goal);
    boolean ready = true;
    for (StorePath source : derivation.inputSrcs()) {
      ready &= require(source, goal);
      goal.inputs().add(source);
    }
    Map<StorePath, Map<String, StorePath>> inputs = new HashMap<>();
    for (Map.Entry<StorePath, Set<String>> input : derivation.inputDrvs().entrySet()) {
      Map<String, StorePath> outputs = want(input.getKey(), input.getValue(), goal);
      inputs.put(input.getKey(), outputs);
      goal.inputs().addAll(outputs.values());
      ready &= areValid(outputs, input.getValue());
    }
    if (needsResolving(path, derivation)) {
      unresolved.add(path);
      partial = true;
      if (ready) {
        known.resolve(path, inputs);
        stale = true;
      }
    }
    return goal;
  }

  /** Whether it has placeholders of its inputs, or may share a build with others like it. */
  private boolean needsResolving(StorePath path, Derivation derivation) {
    boolean openInput = OutputChains.occurIn(derivation.inputDrvs());
    for (StorePath input : derivation.inputDrvs().keySet()) {
      if (known.has(input)
          && known.get(input).isImpure()
          && !derivation.isImpure()
          && !derivation.isFixedOutput()) {
        throw new StoreException(
            "pure derivation '%s' depends on impure derivation '%s'"
                .formatted(store.directory().print(path), store.directory().print(input)));
      }
      openInput |= known.has(input) && known.get(input).knownOutputs().isEmpty();
    }
    return openInput
        || derivation.outputs().containsValue(new Derivation.Deferred())
        || (derivation.knownOutputs().isEmpty() && !derivation.inputDrvs().isEmpty());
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
          if (protect != null) {
            protect.accept(List.of(path));
          }
          return store.isValid(path);
        });
  }
}
