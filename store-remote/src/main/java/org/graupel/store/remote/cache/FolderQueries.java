package org.graupel.store.remote.cache;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.graupel.store.PathInfo;
import org.graupel.store.QueryStore;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;

/** Lists a cache in a folder. It has no index, so most answers read every {@code .narinfo}. */
record FolderQueries(BinaryCache cache, FileCacheBackend folder) implements QueryStore {
  private Stream<PathInfo> infos(Predicate<String> hashParts) {
    List<PathInfo> infos = new ArrayList<>();
    for (String name : folder.list()) {
      if (name.matches("[0-9a-z]{32}\\.narinfo")
          && hashParts.test(name.substring(0, StorePath.HASH_LENGTH))) {
        folder.read(
            name,
            in ->
                infos.add(
                    NarInfo.parse(
                            cache.directory(),
                            new String(in.readAllBytes(), UTF_8),
                            cache.uri() + "/" + name)
                        .info()));
      }
    }
    return infos.stream();
  }

  private Set<StorePath> paths(Predicate<PathInfo> wanted) {
    return infos(_ -> true)
        .filter(wanted)
        .map(PathInfo::path)
        .collect(Collectors.toCollection(TreeSet::new));
  }

  @Override
  public Set<StorePath> validPaths() {
    return paths(_ -> true);
  }

  @Override
  public Set<StorePath> referrers(StorePath path) {
    return paths(info -> info.references().contains(path));
  }

  @Override
  public Set<StorePath> validDerivers(StorePath path) {
    return paths(
        info ->
            info.path().isDerivation()
                && Stores.readDerivation(cache, info.path()).knownOutputs().containsValue(path));
  }

  @Override
  public Optional<StorePath> pathFromHashPart(String hashPart) {
    return infos(hashPart::equals).map(PathInfo::path).findFirst();
  }
}
