package org.graupel.store.local.db;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import org.graupel.store.PathInfo;
import org.graupel.store.QueryStore;
import org.graupel.store.Realisation;
import org.graupel.store.RealisationStore;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;

/**
 * The database of an overlay's upper layer. Queries fall back to the lower store, and lower
 * references are copied up so that this database stays closed under references.
 */
public record LayeredDatabase(PathDatabase upper, Store lower, boolean readOnly)
    implements PathDatabase {
  @Override
  public Optional<PathInfo> query(StorePath path) {
    return upper.query(path).or(() -> lower.queryPathInfo(path));
  }

  @Override
  public boolean isValid(StorePath path) {
    if (upper.isValid(path)) {
      return true;
    }
    boolean below = lower.isValid(path);
    if (below && !readOnly) {
      copyUp(List.of(path));
    }
    return below;
  }

  private void copyUp(Collection<StorePath> paths) {
    try {
      copyUp(paths, upper::isValid);
    } catch (StoreException _) {
      // A concurrent collection may have removed a reference that was just copied up, so copy
      // again.
      copyUp(paths, _ -> false);
    }
  }

  private void copyUp(Collection<StorePath> paths, Predicate<StorePath> present) {
    Map<StorePath, PathInfo> infos = new HashMap<>();
    List<StorePath> order =
        TopoSort.of(
            lower.directory(),
            paths,
            path -> {
              PathInfo info = Stores.pathInfo(lower, path);
              infos.put(path, info);
              return info.references().stream().filter(present.negate()).toList();
            });
    List<Entry> entries = new ArrayList<>();
    try {
      for (StorePath path : order) {
        PathInfo info = Objects.requireNonNull(infos.get(path));
        entries.add(Entry.of(lower.directory(), info, lower.realPath(path)));
      }
    } catch (IOException e) {
      throw StoreException.of("reading the lower store '" + lower.uri() + "'", e);
    }
    upper.register(entries, IfValid.KEEP);
  }

  @Override
  public void register(List<Entry> entries, IfValid ifValid) {
    Set<StorePath> needed = new TreeSet<>();
    for (Entry entry : entries) {
      needed.add(entry.info().path());
      needed.addAll(entry.info().references());
    }
    needed.removeIf(path -> upper.isValid(path) || !lower.isValid(path));
    if (!needed.isEmpty()) {
      copyUp(needed);
    }
    upper.register(entries, ifValid);
  }

  @Override
  public boolean addSignatures(StorePath path, Set<String> signatures) {
    return isValid(path) && upper.addSignatures(path, signatures);
  }

  @Override
  public Set<StorePath> validPaths() {
    return merged(QueryStore::validPaths);
  }

  @Override
  public Set<StorePath> referrers(StorePath path) {
    return merged(layer -> layer.referrers(path));
  }

  @Override
  public Set<StorePath> validDerivers(StorePath path) {
    return merged(layer -> layer.validDerivers(path));
  }

  private Set<StorePath> merged(Function<QueryStore, Set<StorePath>> query) {
    Set<StorePath> paths = new TreeSet<>(query.apply(upper));
    lower.capability(QueryStore.class).map(query).ifPresent(paths::addAll);
    return Collections.unmodifiableSet(paths);
  }

  @Override
  public Optional<StorePath> pathFromHashPart(String hashPart) {
    return upper
        .pathFromHashPart(hashPart)
        .or(() -> lower.capability(QueryStore.class).flatMap(it -> it.pathFromHashPart(hashPart)));
  }

  @Override
  public Optional<Realisation> queryRealisation(Realisation.Id id) {
    return upper
        .queryRealisation(id)
        .or(
            () ->
                lower
                    .capability(RealisationStore.class)
                    .flatMap(below -> below.queryRealisation(id)));
  }

  @Override
  public void addRealisation(Realisation realisation) {
    // Asking copies the path's record up, which the realisation refers to.
    boolean valid = isValid(realisation.path());
    upper.addRealisation(
        PathDatabase.merged(
            lower.directory(), queryRealisation(realisation.id()), realisation, valid));
  }

  @Override
  public PathGraph graph() {
    return upper.graph();
  }

  @Override
  public List<StorePath> invalidate(List<StorePath> paths) {
    return upper.invalidate(paths);
  }

  @Override
  public void close() {
    try (lower) {
      upper.close();
    }
  }
}
