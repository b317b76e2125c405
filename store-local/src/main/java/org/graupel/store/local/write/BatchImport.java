package org.graupel.store.local.write;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.graupel.store.PathInfo;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.internal.nar.NarCheck;
import org.graupel.store.local.db.PathDatabase;
import org.graupel.store.local.fs.Backoff;
import org.graupel.store.local.fs.PathLocks;
import org.graupel.store.local.fs.ResourceTracker;
import org.graupel.store.local.fs.StoreFileSystem;
import org.graupel.store.local.fs.StoreLayout;
import org.graupel.store.local.fs.TempDirectory;
import org.graupel.store.local.roots.TempRootsFile;
import org.graupel.store.local.write.PathRegistrar.Staged;

/** One call of {@code add}: unpack and check everything, sync once, then install. */
public final class BatchImport {
  /** Each path that is being installed takes a file descriptor for its lock. */
  private static final int PATHS_PER_TRANSACTION = 512;

  private final PathRegistrar registrar;
  private final ResourceTracker resources;
  private final StoreLayout layout;
  private final StoreDirectory directory;

  public BatchImport(PathRegistrar registrar, ResourceTracker resources) {
    this.registrar = registrar;
    this.resources = resources;
    this.layout = registrar.layout();
    this.directory = layout.directory();
  }

  public void run(List<StoreObject> objects) throws IOException, InterruptedException {
    StoreFileSystem fileSystem = registrar.fileSystem();
    try (TempRootsFile roots = resources.track(new TempRootsFile(layout, fileSystem, resources))) {
      List<StoreObject> missing = findMissing(objects, roots);
      if (missing.isEmpty()) {
        return;
      }
      try (TempDirectory scratch = TempDirectory.open(layout, fileSystem, resources)) {
        List<Staged> staged = new ArrayList<>();
        for (StoreObject object : missing) {
          Backoff.checkInterrupt();
          staged.add(unpack(object, scratch.folder().resolve(Integer.toString(staged.size()))));
        }
        registrar.sync(staged);
        for (int start = 0; start < staged.size(); start += PATHS_PER_TRANSACTION) {
          List<Staged> part =
              staged.subList(start, Math.min(start + PATHS_PER_TRANSACTION, staged.size()));
          try (PathLocks locks = new PathLocks(layout, fileSystem)) {
            locks.lock(part.stream().map(Staged::path).toList());
            registrar.install(part);
          }
        }
      }
    }
  }

  private List<StoreObject> findMissing(List<StoreObject> objects, TempRootsFile roots)
      throws InterruptedException {
    Set<StorePath> needed = new HashSet<>();
    for (StoreObject object : objects) {
      needed.add(object.path());
      needed.addAll(object.info().references());
    }
    roots.addInterruptibly(needed);
    List<StoreObject> missing = new ArrayList<>();
    Set<StorePath> present = new HashSet<>();
    Set<StorePath> offered = new HashSet<>();
    for (StoreObject object : objects) {
      present.add(object.path());
      if (offered.add(object.path()) && registrar.wants(object.path())) {
        for (StorePath reference : object.info().references()) {
          if (present.add(reference) && !registrar.database().isValid(reference)) {
            throw PathDatabase.missingReference(directory, object.path(), reference);
          }
        }
        missing.add(object);
      }
    }
    return missing;
  }

  private Staged unpack(StoreObject object, Path files) {
    PathInfo info = object.info();
    try (InputStream in = new BufferedInputStream(object.nar().open())) {
      NarCheck.unpack(directory, info, in, files, true);
      return registrar.stage(info, files);
    } catch (IOException e) {
      throw StoreException.of("adding '" + directory.print(info.path()) + "'", e);
    }
  }
}
