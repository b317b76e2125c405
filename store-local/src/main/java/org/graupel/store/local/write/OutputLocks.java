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

/** A build's hold on its output paths, which are locked and rooted for as long as it lasts. */
public final class OutputLocks extends ResourceTracker.Handle implements BuildStore.Locks {
  private final PathRegistrar installer;
  private final TempRootsFile roots;
  private final PathLocks locks;

  public OutputLocks(
      PathRegistrar installer, ResourceTracker handles, TempRootsFile roots, PathLocks locks) {
    super(handles);
    this.installer = installer;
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
      if (installer.wants(path)) {
        fresh.put(path, output);
      }
    }
    try {
      List<Staged> staged = new ArrayList<>();
      for (Output output : referencesFirst(fresh)) {
        FileTrees.canonicalise(output.files());
        staged.add(installer.stage(output.info(), output.files()));
      }
      installer.sync(staged);
      installer.install(staged);
    } catch (IOException e) {
      throw StoreException.of("registering build outputs", e);
    }
  }

  private List<Output> referencesFirst(Map<StorePath, Output> outputs) {
    return TopoSort.of(
            installer.layout().directory(),
            outputs.keySet(),
            path -> outputs.containsKey(path) ? outputs.get(path).info().references() : List.of())
        .stream()
        .filter(outputs::containsKey)
        .map(outputs::get)
        .toList();
  }

  private String print(StorePath path) {
    return installer.layout().directory().print(path);
  }

  @Override
  public void release() {
    try (roots) {
      locks.close();
    }
  }
}
