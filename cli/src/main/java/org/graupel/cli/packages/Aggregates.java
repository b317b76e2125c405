package org.graupel.cli.packages;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.graupel.store.Store;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;

/**
 * The jobs that name other jobs as their constituents. They wait until all are known, and then
 * become derivations that need them.
 */
final class Aggregates {
  /** A job that is ready to print, with its derivation. */
  record Resolved(StorePath derivation, Map<String, Object> line) {}

  private record Waiting(StorePath derivation, Constituents listed, Map<String, Object> line) {}

  private final Store store;
  private final Map<String, StorePath> derivations = new HashMap<>();
  private final Map<String, String> errors = new HashMap<>();
  private final SortedSet<String> all = new TreeSet<>();
  private final Map<String, Waiting> waiting = new LinkedHashMap<>();

  Aggregates(Store store) {
    this.store = store;
  }

  void noteJob(String name, StorePath derivation) {
    all.add(name);
    derivations.put(name, derivation);
  }

  void noteError(String name, String error) {
    all.add(name);
    errors.put(name, error);
  }

  void hold(String name, StorePath derivation, Constituents listed, Map<String, Object> line) {
    all.add(name);
    waiting.put(name, new Waiting(derivation, listed, line));
  }

  /** Gives out each aggregate, after those that it names. */
  void resolve(Consumer<Resolved> action) {
    for (String name : List.copyOf(waiting.keySet())) {
      resolve(name, action);
    }
  }

  private void resolve(String name, Consumer<Resolved> action) {
    Waiting job = waiting.remove(name);
    if (job == null) {
      return;
    }
    SortedMap<String, String> faults = new TreeMap<>();
    List<StorePath> needed = new ArrayList<>();
    for (String other : named(name, job.listed, faults)) {
      resolve(other, action);
      StorePath derivation = derivations.get(other);
      if (derivation != null) {
        needed.add(derivation);
      } else {
        // A job with neither is still being resolved.
        faults.put(
            other, errors.getOrDefault(other, "Dependency cycle: " + other + " <-> " + name));
      }
    }
    job.line.remove("namedConstituents");
    if (faults.isEmpty()) {
      derivations.put(name, withInputs(job, needed));
    } else {
      String error =
          faults.entrySet().stream()
              .map(fault -> fault.getKey() + ": " + fault.getValue() + "\n")
              .collect(Collectors.joining());
      errors.put(name, error);
      job.line.put("error", error);
    }
    action.accept(new Resolved(derivations.getOrDefault(name, job.derivation), job.line));
  }

  /** The jobs that an aggregate names. A name that stands for none becomes a fault. */
  private SortedSet<String> named(String own, Constituents listed, Map<String, String> faults) {
    SortedSet<String> named = new TreeSet<>();
    for (String name : listed.names()) {
      if (all.contains(name)) {
        named.add(name);
      } else if (!listed.areGlobs()) {
        faults.put(name, "does not exist");
      } else {
        List<String> matches =
            all.stream()
                .filter(Constituents.glob(name).asMatchPredicate())
                .filter(other -> !other.equals(own))
                .toList();
        named.addAll(matches);
        if (matches.isEmpty()) {
          faults.put(name, "constituent glob pattern had no matches");
        }
      }
    }
    return named;
  }

  /** Writes the aggregate's new derivation, and puts its paths into the line. */
  private StorePath withInputs(Waiting job, List<StorePath> needed) {
    Map<StorePath, Set<String>> inputs = new HashMap<>();
    List<String> constituents = new ArrayList<>(job.listed.derivations());
    for (StorePath input : needed) {
      inputs.put(
          input, Set.of(Collections.min(Stores.readDerivation(store, input).outputs().keySet())));
      constituents.add(store.directory().print(input));
    }
    StorePath derivation = Stores.addWithInputs(store, job.derivation, inputs);
    Map<String, String> outputs = new HashMap<>();
    Stores.readDerivation(store, derivation)
        .knownOutputs()
        .forEach((output, path) -> outputs.put(output, store.directory().print(path)));
    job.line.putAll(
        Map.of(
            "constituents",
            constituents,
            "drvPath",
            store.directory().print(derivation),
            "outputs",
            outputs));
    return derivation;
  }
}
