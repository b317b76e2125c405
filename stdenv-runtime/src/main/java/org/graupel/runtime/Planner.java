package org.graupel.runtime;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.graupel.store.BuildPlan;
import org.graupel.store.Derivation;
import org.graupel.store.DerivedPath;
import org.graupel.store.RealisedPath;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;

/** Finds the derivations that must be built to make some paths valid. */
final class Planner {
  private final Store store;
  private final Consumer<Collection<StorePath>> protect;
  private final Map<StorePath, Derivation> derivations = new HashMap<>();
  private final Map<StorePath, Boolean> validity = new HashMap<>();
  private final Map<StorePath, Step> steps = new LinkedHashMap<>();
  private final Deque<Step> unexplored = new ArrayDeque<>();
  private final Set<StorePath> unknown = new TreeSet<>();
  private final List<RealisedPath> results = new ArrayList<>();

  /** Passes each path to {@code protect} before it asks whether the path is valid. */
  Planner(
      Store store,
      Consumer<Collection<StorePath>> protect,
      List<? extends DerivedPath> paths,
      boolean again) {
    this.store = store;
    this.protect = protect;
    for (DerivedPath request : paths) {
      switch (request) {
        case DerivedPath.Opaque opaque -> {
          require(opaque.path());
          results.add(new RealisedPath(request, Map.of()));
        }
        case DerivedPath.Built built -> {
          results.add(new RealisedPath(request, want(built.derivation(), built.outputs())));
          if (again && derivations.containsKey(built.derivation())) {
            repeat(built.derivation());
          }
        }
      }
    }
    while (!unexplored.isEmpty()) {
      explore(unexplored.remove());
    }
  }

  Collection<Step> steps() {
    return steps.values();
  }

  /** What the requests come to once all steps are done. */
  List<RealisedPath> results() {
    return List.copyOf(results);
  }

  BuildPlan plan() {
    List<StorePath> order = new ArrayList<>();
    StepQueue queue = new StepQueue(steps.values());
    for (Step step = queue.poll(); step != null; step = queue.poll()) {
      order.add(step.path());
      queue.done(step.path());
    }
    return new BuildPlan(order, List.copyOf(unknown));
  }

  private void explore(Step step) {
    for (StorePath source : step.derivation().inputSrcs()) {
      require(source);
      step.inputs().add(source);
    }
    for (Map.Entry<StorePath, Set<String>> input : step.derivation().inputDrvs().entrySet()) {
      for (StorePath output : want(input.getKey(), input.getValue()).values()) {
        step.inputs().add(output);
        if (!isValid(output)) {
          step.after().add(input.getKey());
        }
      }
    }
  }

  private Map<String, StorePath> want(StorePath path, Set<String> names) {
    if (!require(path)) {
      return Map.of();
    }
    Derivation derivation =
        derivations.computeIfAbsent(path, _ -> Stores.readDerivation(store, path));
    Map<String, StorePath> outputs = new HashMap<>();
    for (String name : names.isEmpty() ? derivation.outputs().keySet() : names) {
      Derivation.Output output = derivation.outputs().get(name);
      if (output == null) {
        throw new StoreException(
            "derivation '%s' does not have an output named '%s'"
                .formatted(store.directory().print(path), name));
      }
      outputs.put(name, output.path());
      if (!isValid(output.path())) {
        steps
            .computeIfAbsent(path, _ -> newStep(path, derivation, false))
            .wanted()
            .add(output.path());
      }
    }
    return outputs;
  }

  private void repeat(StorePath path) {
    Step step =
        steps.computeIfAbsent(
            path, _ -> newStep(path, requireNonNull(derivations.get(path)), true));
    if (!step.wanted().isEmpty()) {
      throw new StoreException(
          "some outputs of '"
              + store.directory().print(path)
              + "' are not valid, so checking is not possible; build it first");
    }
  }

  private Step newStep(StorePath path, Derivation derivation, boolean again) {
    protect.accept(derivation.outputs().values().stream().map(Derivation.Output::path).toList());
    Step step =
        new Step(path, derivation, new TreeSet<>(), new TreeSet<>(), new TreeSet<>(), again);
    unexplored.add(step);
    return step;
  }

  private boolean require(StorePath path) {
    if (!isValid(path)) {
      unknown.add(path);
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
