package org.graupel.store.internal.derivation;

import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiFunction;
import org.graupel.store.Derivation;
import org.graupel.store.Realisation;
import org.graupel.store.RealisationStore;
import org.graupel.store.Store;
import org.graupel.store.StorePath;
import org.jspecify.annotations.Nullable;

/** Looks up the outputs of derivations in a store, and builds nothing. Not thread-safe. */
public final class OutputFinder {
  private final @Nullable RealisationStore realisations;
  private final DerivationReader reader;
  private final Map<StorePath, Optional<Derivation>> resolved = new HashMap<>();

  public OutputFinder(Store store, DerivationReader reader) {
    this.realisations = store.capability(RealisationStore.class).orElse(null);
    this.reader = reader;
  }

  /** The paths of those outputs that the derivation states, or that have been realised. */
  public Map<String, StorePath> paths(StorePath path, Set<String> names) {
    Derivation drv = reader.read(path);
    Set<String> own = reader.ownOutputs(path, drv, names);
    Map<String, StorePath> paths = new TreeMap<>(drv.knownOutputs());
    if (paths.isEmpty()) {
      own(path, drv, own).forEach((name, realisation) -> paths.put(name, realisation.path()));
    }
    paths.keySet().retainAll(own);
    follow(path, names, this::paths, paths);
    return Collections.unmodifiableMap(paths);
  }

  public Map<String, Realisation> realisations(StorePath path, Set<String> names) {
    Derivation drv = reader.read(path);
    Map<String, Realisation> found = own(path, drv, reader.ownOutputs(path, drv, names));
    follow(path, names, this::realisations, found);
    return Collections.unmodifiableMap(found);
  }

  /** The derivation with the paths of its inputs filled in, if all are known. */
  public Optional<Derivation> resolve(StorePath path) {
    Optional<Derivation> known = resolved.get(path);
    if (known == null) {
      known = resolve(reader.read(path));
      resolved.put(path, known);
    }
    return known;
  }

  private Optional<Derivation> resolve(Derivation drv) {
    Map<StorePath, Map<String, StorePath>> inputs = new HashMap<>();
    for (Map.Entry<StorePath, Set<String>> input : drv.inputDrvs().entrySet()) {
      Map<String, StorePath> paths = paths(input.getKey(), input.getValue());
      if (!paths.keySet().containsAll(input.getValue())) {
        return Optional.empty();
      }
      inputs.put(input.getKey(), paths);
    }
    return Optional.of(reader.resolve(drv, inputs));
  }

  /** A cache that a post-build hook fills knows only the resolved derivations. */
  private Map<String, Realisation> own(StorePath path, Derivation drv, Set<String> names) {
    Map<String, Realisation> found = new TreeMap<>();
    query(drv, names, found);
    if (realisations != null
        && found.size() < names.size()
        && drv.knownOutputs().isEmpty()
        && !drv.inputDrvs().isEmpty()) {
      resolve(path).ifPresent(other -> query(other, names, found));
    }
    return found;
  }

  private void query(Derivation drv, Set<String> names, Map<String, Realisation> found) {
    if (realisations != null && !drv.isImpure()) {
      for (Realisation.Id id : reader.ids(drv).values()) {
        if (names.contains(id.output()) && !found.containsKey(id.output())) {
          realisations
              .queryRealisation(id)
              .ifPresent(realisation -> found.put(id.output(), realisation));
        }
      }
    }
  }

  private <T> void follow(
      StorePath path,
      Set<String> names,
      BiFunction<StorePath, Set<String>, Map<String, T>> find,
      Map<String, T> found) {
    OutputChains.byFirst(names)
        .forEach(
            (first, rest) -> {
              StorePath inner = paths(path, Set.of(first)).get(first);
              if (inner != null && reader.isValid(inner)) {
                find.apply(inner, rest)
                    .forEach((name, value) -> found.put(first + OutputChains.LINK + name, value));
              }
            });
  }
}
