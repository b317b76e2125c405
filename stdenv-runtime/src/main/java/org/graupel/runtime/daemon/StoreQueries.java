package org.graupel.runtime.daemon;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.graupel.runtime.daemon.ClientOutput.Reply;
import org.graupel.store.BuildPlan;
import org.graupel.store.DerivedPath;
import org.graupel.store.NarSource;
import org.graupel.store.PathInfo;
import org.graupel.store.QueryStore;
import org.graupel.store.Realisation;
import org.graupel.store.RealisationStore;
import org.graupel.store.Store;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.derivation.OutputFinder;
import org.graupel.store.internal.derivation.RealisationJson;

/** The replies to a client's questions about the store. */
final class StoreQueries {
  private final ServedStore served;
  private final Store store;

  StoreQueries(ServedStore served) {
    this.served = served;
    this.store = served.store;
  }

  static Reply flag(boolean value) {
    return to -> to.flag(value);
  }

  static Reply paths(Collection<StorePath> paths) {
    return to -> to.paths(paths);
  }

  Reply referrers(StorePath path) {
    return paths(queries().referrers(path));
  }

  Reply validDerivers(StorePath path) {
    return paths(queries().validDerivers(path));
  }

  Reply allValidPaths() {
    return paths(queries().validPaths());
  }

  Reply pathInfo(StorePath path) {
    PathInfo info = store.queryPathInfo(path).orElse(null);
    return info == null ? flag(false) : to -> to.flag(true).info(info);
  }

  Reply outputMap(StorePath path) {
    Set<String> names = served.derivations.read(path).outputs().keySet();
    Map<String, StorePath> known = new OutputFinder(store, served.derivations).paths(path, names);
    return to -> {
      to.number(names.size());
      for (String name : names) {
        to.text(name).path(known.get(name));
      }
    };
  }

  Reply nar(StorePath path) {
    served.root(List.of(path));
    Stores.pathInfo(store, path);
    NarSource nar = store.nar(path);
    return to -> nar.writeTo(to.out());
  }

  Reply pathFromHashPart(String hashPart) {
    StorePath path = queries().pathFromHashPart(hashPart).orElse(null);
    return to -> to.path(path);
  }

  Reply substitutablePaths(Set<StorePath> paths) {
    return paths(substitutes(paths).stream().map(PathInfo::path).toList());
  }

  Reply substitutableInfos(Set<StorePath> paths) {
    List<PathInfo> infos = substitutes(paths);
    return to -> {
      to.number(infos.size());
      for (PathInfo info : infos) {
        // Zero stands for a download of unknown size.
        to.path(info.path())
            .path(info.deriver())
            .paths(info.references())
            .number(0)
            .number(info.narSize());
      }
    };
  }

  Reply missing(List<DerivedPath> requests) {
    BuildPlan plan = served.builder().plan(requests);
    return to ->
        to.paths(plan.builds())
            .paths(plan.fetches())
            .paths(plan.unknown())
            .number(plan.downloadSize())
            .number(plan.narSize());
  }

  Reply realisation(Realisation.Id id) {
    List<String> found =
        store
            .capability(RealisationStore.class)
            .flatMap(known -> known.queryRealisation(id))
            .map(RealisationJson::print)
            .stream()
            .toList();
    return to -> to.texts(found);
  }

  private QueryStore queries() {
    return served.require(QueryStore.class, "list its paths");
  }

  private List<PathInfo> substitutes(Collection<StorePath> paths) {
    return paths.stream().flatMap(path -> served.builder().findSubstitute(path).stream()).toList();
  }
}
