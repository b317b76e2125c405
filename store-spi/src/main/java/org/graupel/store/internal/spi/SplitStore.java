package org.graupel.store.internal.spi;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.graupel.store.NarSource;
import org.graupel.store.PathInfo;
import org.graupel.store.RootStore;
import org.graupel.store.Store;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.StoreUri;
import org.graupel.store.Stores;

/**
 * A store for builds beside one for evaluation. It has the paths of both, and the capabilities of
 * the former. What is added goes to the latter.
 */
public record SplitStore(Store builds, Store evaluation) implements Store {
  public SplitStore {
    if (!builds.directory().equals(evaluation.directory())) {
      throw new StoreException(
          "the evaluation store holds paths of '%s', and the store for builds of '%s'"
              .formatted(evaluation.directory(), builds.directory()));
    }
  }

  @Override
  public String uri() {
    return new StoreUri("split", "", Map.of("builds", builds.uri(), "evaluation", evaluation.uri()))
        .toString();
  }

  @Override
  public StoreDirectory directory() {
    return builds.directory();
  }

  @Override
  public Optional<PathInfo> queryPathInfo(StorePath path) {
    return evaluation.queryPathInfo(path).or(() -> builds.queryPathInfo(path));
  }

  @Override
  public Path realPath(StorePath path) {
    return holder(path).realPath(path);
  }

  @Override
  public NarSource nar(StorePath path) {
    return holder(path).nar(path);
  }

  private Store holder(StorePath path) {
    return evaluation.isValid(path) ? evaluation : builds;
  }

  /** What refers to the result of a build takes a copy of that result along. */
  @Override
  public void add(List<StoreObject> objects) {
    Set<StorePath> seen = new HashSet<>();
    List<StorePath> built = new ArrayList<>();
    for (StoreObject object : objects) {
      seen.add(object.path());
      object.info().references().stream()
          .filter(path -> seen.add(path) && !evaluation.isValid(path))
          .forEach(built::add);
    }
    Stores.copyClosure(builds, evaluation, built);
    evaluation.add(objects);
  }

  @Override
  public <T> Optional<T> capability(Class<T> type) {
    if (type.equals(RootStore.class)) {
      return Optional.of(type.cast(new Roots(this)));
    }
    return type.equals(SplitStore.class) ? Optional.of(type.cast(this)) : builds.capability(type);
  }

  private record Roots(SplitStore store) implements RootStore {
    @Override
    public TemporaryRoots openTemporaryRoots() {
      List<TemporaryRoots> both =
          Stream.of(store.builds, store.evaluation)
              .flatMap(each -> each.capability(RootStore.class).stream())
              .map(RootStore::openTemporaryRoots)
              .toList();
      return new TemporaryRoots() {
        @Override
        public void add(Collection<StorePath> paths) {
          both.forEach(roots -> roots.add(paths));
        }

        @Override
        public void close() {
          both.forEach(TemporaryRoots::close);
        }
      };
    }

    @Override
    public void addPermanentRoot(Path link, StorePath path) {
      Store holder = store.builds.isValid(path) ? store.builds : store.evaluation;
      holder
          .capability(RootStore.class)
          .orElseThrow(
              () -> new StoreException("the store '" + holder.uri() + "' cannot keep roots"))
          .addPermanentRoot(link, path);
    }

    @Override
    public boolean takesLinks() {
      return store.builds.capability(RootStore.class).map(RootStore::takesLinks).orElse(false);
    }
  }

  @Override
  public void close() {
    try (evaluation) {
      builds.close();
    }
  }
}
