package org.graupel.runtime.daemon;

import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.graupel.store.BuildEvent;
import org.graupel.store.BuildPlan;
import org.graupel.store.Derivation;
import org.graupel.store.DerivedPath;
import org.graupel.store.PathInfo;
import org.graupel.store.QueryStore;
import org.graupel.store.Realisation;
import org.graupel.store.RealisationStore;
import org.graupel.store.RealisedPath;
import org.graupel.store.RootStore;
import org.graupel.store.Store;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.spi.IndirectRootStore;

/**
 * The store as a builder with the feature {@code recursive-nix} sees it: its inputs, and what it
 * has added or built itself. Thread-safe.
 */
public final class RestrictedStore
    implements Store, QueryStore, RealisationStore, IndirectRootStore {
  private final Store store;
  private final Set<StorePath> visible = ConcurrentHashMap.newKeySet();
  private final Consumer<StorePath> reveal;

  /** {@code reveal} is called for each path that becomes visible beside the inputs. */
  public RestrictedStore(Store store, Set<StorePath> inputs, Consumer<StorePath> reveal) {
    this.store = store;
    this.reveal = reveal;
    visible.addAll(inputs);
  }

  private synchronized void show(Collection<StorePath> paths) {
    for (PathInfo info : Stores.closure(store, paths)) {
      if (!visible.contains(info.path())) {
        reveal.accept(info.path());
        visible.add(info.path());
      }
    }
  }

  private StorePath require(StorePath path) {
    if (!visible.contains(path)) {
      throw new StoreException(
          "path '"
              + directory().print(path)
              + "' is not among the inputs of this build, nor has it made that path");
    }
    return path;
  }

  @Override
  public String uri() {
    return store.uri();
  }

  @Override
  public StoreDirectory directory() {
    return store.directory();
  }

  /** Whatever could differ between stores is left out, so that the build stays pure. */
  @Override
  public Optional<PathInfo> queryPathInfo(StorePath path) {
    return visible.contains(path)
        ? store
            .queryPathInfo(path)
            .map(
                info ->
                    info.withDeriver(null)
                        .withRegistrationTime(null)
                        .withUltimate(false)
                        .withSignatures(Set.of()))
        : Optional.empty();
  }

  @Override
  public Path realPath(StorePath path) {
    return store.realPath(require(path));
  }

  @Override
  public void add(List<StoreObject> objects) {
    List<StorePath> paths = objects.stream().map(StoreObject::path).toList();
    try (RootStore.TemporaryRoots roots =
        store.capability(RootStore.class).map(RootStore::openTemporaryRoots).orElse(null)) {
      if (roots != null) {
        roots.add(paths);
      }
      store.add(objects);
      show(paths);
    }
  }

  @Override
  public Set<StorePath> validPaths() {
    return new TreeSet<>(visible);
  }

  @Override
  public Set<StorePath> referrers(StorePath path) {
    return Set.of();
  }

  @Override
  public Set<StorePath> validDerivers(StorePath path) {
    return Set.of();
  }

  @Override
  public Optional<StorePath> pathFromHashPart(String hashPart) {
    return visible.stream().filter(path -> path.hashPart().equals(hashPart)).findFirst();
  }

  @Override
  public Optional<Realisation> queryRealisation(Realisation.Id id) {
    return store
        .capability(RealisationStore.class)
        .flatMap(known -> known.queryRealisation(id))
        .filter(realisation -> visible.contains(realisation.path()));
  }

  @Override
  public void addRealisation(Realisation realisation) {
    throw new StoreException("a build cannot register realisations");
  }

  /** A builder's links end with its build, until which all that it sees is kept anyway. */
  @Override
  public void addIndirectRoot(Path link) {}

  @Override
  public void close() {}

  /** A builder that takes only visible requests, and makes their results visible. */
  public Builder restrict(Builder builder) {
    return new Builder() {
      @Override
      public BuildPlan plan(List<? extends DerivedPath> paths) {
        return builder.plan(checked(paths));
      }

      @Override
      public List<RealisedPath> realise(List<? extends DerivedPath> paths)
          throws InterruptedException {
        return shown(builder.realise(checked(paths)));
      }

      @Override
      public CompletableFuture<List<RealisedPath>> realiseAsync(
          List<? extends DerivedPath> paths, Consumer<BuildEvent> events) {
        return showing(builder.realiseAsync(checked(paths), events));
      }

      @Override
      public CompletableFuture<List<RealisedPath>> checkAsync(
          List<? extends DerivedPath> paths, Consumer<BuildEvent> events) {
        return showing(builder.checkAsync(checked(paths), events));
      }

      @Override
      public CompletableFuture<List<RealisedPath>> buildAsync(
          StorePath path, Derivation derivation, Consumer<BuildEvent> events) {
        throw new StoreException("a build cannot act as a remote builder's client");
      }

      @Override
      public Optional<PathInfo> findSubstitute(StorePath path) {
        return Optional.empty();
      }

      @Override
      public void close() {
        builder.close();
      }
    };
  }

  /** A derivation's text may name inputs that its file does not refer to, so each is checked. */
  private List<? extends DerivedPath> checked(List<? extends DerivedPath> paths) {
    Set<StorePath> seen = new HashSet<>();
    for (Deque<DerivedPath> open = new ArrayDeque<>(paths); !open.isEmpty(); ) {
      switch (open.remove()) {
        case DerivedPath.Opaque(StorePath path) -> require(path);
        case DerivedPath.Built(StorePath path, _) -> {
          if (seen.add(require(path))) {
            open.addAll(Stores.readDerivation(store, path).inputs());
          }
        }
      }
    }
    return paths;
  }

  private CompletableFuture<List<RealisedPath>> showing(
      CompletableFuture<List<RealisedPath>> build) {
    CompletableFuture<List<RealisedPath>> shown = build.thenApply(this::shown);
    var _ = shown.whenComplete((_, _) -> build.cancel(true));
    return shown;
  }

  private List<RealisedPath> shown(List<RealisedPath> results) {
    show(results.stream().flatMap(result -> result.paths().stream()).toList());
    return results;
  }
}
