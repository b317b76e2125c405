package org.graupel.runtime.scheduler;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.graupel.runtime.config.BuildSettings;
import org.graupel.runtime.goal.BuildErrors;
import org.graupel.runtime.outputs.OutputSigner;
import org.graupel.runtime.substitution.Substituters;
import org.graupel.store.BuildException;
import org.graupel.store.Derivation;
import org.graupel.store.DerivedPath;
import org.graupel.store.Realisation;
import org.graupel.store.RealisationStore;
import org.graupel.store.Store;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.derivation.DerivationReader;

/**
 * What one request has learnt about derivations. The paths of content-addressed outputs come to
 * light one build at a time, so a request plans again and again, and this is what it carries over.
 * Not thread-safe.
 */
public final class KnownDerivations {
  final Store store;
  final Store source;
  final BuildSettings settings;
  final Substituters substituters;
  final DerivationReader reader;
  private final Map<StorePath, Derivation> derivations = new HashMap<>();
  private final Map<StorePath, Map<String, Realisation.Id>> ids = new HashMap<>();
  private final Map<Realisation.Id, Optional<Realisation>> offers = new HashMap<>();
  private final Map<StorePath, Map<String, StorePath>> built = new HashMap<>();
  private final Map<StorePath, StorePath> resolved = new HashMap<>();
  private final Map<StorePath, StorePath> originals = new HashMap<>();

  /** For each derivation that makes a derivation, the request that needs it. */
  private final Map<StorePath, DerivedPath> producers = new HashMap<>();

  /** Outputs are made in {@code store}, and derivations are read from {@code source}. */
  public KnownDerivations(
      Store store, Store source, BuildSettings settings, Substituters substituters) {
    this.store = store;
    this.source = source;
    this.settings = settings;
    this.substituters = substituters;
    this.reader = new DerivationReader(source);
  }

  boolean hasEvalStore() {
    return !source.equals(store);
  }

  /** Whether a derivation can be read, although the store may lack it. */
  boolean has(StorePath path) {
    return derivations.containsKey(path) || (hasEvalStore() && source.isValid(path));
  }

  void put(StorePath path, Derivation derivation) {
    derivations.put(path, derivation);
  }

  Derivation get(StorePath path) {
    return derivations.computeIfAbsent(path, reader::read);
  }

  private Map<String, Realisation.Id> ids(StorePath path) {
    return ids.computeIfAbsent(path, _ -> reader.ids(get(path)));
  }

  void built(StorePath path, Map<String, StorePath> outputs) {
    built.put(path, outputs);
  }

  boolean isBuilt(StorePath path) {
    return built.containsKey(path);
  }

  /** Where this request has built an output whose path was open, or an earlier one has. */
  Optional<StorePath> realised(StorePath path, String output) {
    Optional<StorePath> own = Optional.ofNullable(built.getOrDefault(path, Map.of()).get(output));
    return own.isPresent() || get(path).isImpure()
        ? own
        : store
            .capability(RealisationStore.class)
            .flatMap(known -> known.queryRealisation(requireNonNull(ids(path).get(output))))
            .map(Realisation::path);
  }

  /** Where a substituter says that such an output was built. */
  Optional<Realisation> offered(StorePath path, String output) {
    return get(path).isImpure()
        ? Optional.empty()
        : offers.computeIfAbsent(requireNonNull(ids(path).get(output)), substituters::find);
  }

  /** Records realisations of valid outputs, under this machine's signature. */
  void record(StorePath path, Map<String, StorePath> outputs) {
    if (!get(path).isImpure() && store.isWritable()) {
      new OutputSigner(store, settings).record(ids(path), outputs);
    }
  }

  void resolve(StorePath path, Map<StorePath, Map<String, StorePath>> inputs) {
    Derivation derivation = reader.resolve(get(path), inputs);
    StorePath other = StoreObject.derivation(store.directory(), derivation).path();
    derivations.put(other, derivation);
    resolved.put(path, other);
    originals.put(other, path);
  }

  /** The derivation that is built in place of this one, which may be itself. */
  StorePath resolved(StorePath path) {
    return resolved.getOrDefault(path, path);
  }

  /** Writes a resolved derivation that is about to be built, since it will be the deriver. */
  void write(StorePath path, Consumer<Collection<StorePath>> protect) {
    if (originals.containsKey(path)) {
      protect.accept(List.of(path));
      Stores.add(store, StoreObject.derivation(store.directory(), get(path)));
    }
  }

  void produces(StorePath path, DerivedPath request) {
    producers.put(path, request);
  }

  /** Says what a failed build was for, since the user has not named its derivation. */
  StoreException explain(StoreException failure) {
    if (!(failure instanceof BuildException build)) {
      return failure;
    }
    StoreDirectory directory = store.directory();
    StorePath original = originals.getOrDefault(build.derivation(), build.derivation());
    BuildException explained =
        original.equals(build.derivation())
            ? build
            : BuildErrors.noted(
                build,
                "build of resolved derivation '%s' failed, which stands for '%s'"
                    .formatted(directory.print(build.derivation()), directory.print(original)));
    DerivedPath request = producers.get(original);
    return request == null
        ? explained
        : BuildErrors.noted(
            explained, "failed to obtain derivation of '" + request.print(directory) + "'");
  }
}
