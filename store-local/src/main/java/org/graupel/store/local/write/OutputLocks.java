package org.graupel.store.local.write;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.graupel.store.BuildStore;
import org.graupel.store.BuildStore.Output;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.util.FileTrees;
import org.graupel.store.local.db.TopoSort;
import org.graupel.store.local.fs.PathLocks;
import org.graupel.store.local.fs.ResourceTracker;
import org.graupel.store.local.roots.TempRootsFile;
import org.graupel.store.local.write.PathRegistrar.Staged;

/** The locks and temporary roots that a build holds on its output paths. */
public final class OutputLocks extends ResourceTracker.Handle implements BuildStore.Locks {
  private final PathRegistrar registrar;
  private final TempRootsFile roots;
  private final PathLocks locks;

  public OutputLocks(
      PathRegistrar registrar, ResourceTracker resources, TempRootsFile roots, PathLocks locks) {
    super(resources);
    this.registrar = registrar;
    this.roots = roots;
    this.locks = locks;
  }

  @Override
  public synchronized void register(List<Output> outputs) {
    checkOpen();
    Map<StorePath, Output> fresh = new TreeMap<>();
    for (Output output : outputs) {
      StorePath path = output.info().path();
      if (!locks.holds(path)) {
        throw new StoreException("cannot register '" + print(path) + "' without holding its lock");
      }
      if (registrar.wants(path)) {
        fresh.put(path, output);
      }
    }
    try {
      List<Staged> staged = new ArrayList<>();
      for (Output output : referencesFirst(fresh)) {
        FileTrees.canonicalise(output.files());
        staged.add(registrar.stage(output.info(), output.files()));
      }
      registrar.sync(staged);
      registrar.install(staged);
    } catch (IOException e) {
      throw StoreException.of("registering build outputs", e);
    }
  }

  private List<Output> referencesFirst(Map<StorePath, Output> outputs) {
    return TopoSort.of(
            registrar.layout().directory(),
            outputs.keySet(),
            path -> outputs.containsKey(path) ? outputs.get(path).info().references() : List.of())
        .stream()
        .filter(outputs::containsKey)
        .map(outputs::get)
        .toList();
  }

  private String print(StorePath path) {
    return registrar.layout().directory().print(path);
  }

  @Override
  public void release() {
    try (roots) {
      locks.close();
    }
  }
}
