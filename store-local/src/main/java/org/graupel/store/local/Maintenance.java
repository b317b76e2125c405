package org.graupel.store.local;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.locks.ReentrantLock;
import org.graupel.store.DerivedPath;
import org.graupel.store.MaintenanceStore;
import org.graupel.store.Nar;
import org.graupel.store.NarSource;
import org.graupel.store.PathInfo;
import org.graupel.store.Realiser;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.nar.NarRestorer;
import org.graupel.store.internal.util.FileTrees;
import org.graupel.store.local.db.PathDatabase;
import org.graupel.store.local.db.TopoSort;
import org.graupel.store.local.fs.Backoff;
import org.graupel.store.local.fs.PathLocks;
import org.graupel.store.local.fs.StoreLayout;
import org.graupel.store.local.fs.TempDirectory;
import org.graupel.store.local.maintenance.Optimiser;
import org.graupel.store.local.maintenance.Verifier;
import org.graupel.store.local.roots.LocalStoreContext;
import org.graupel.store.local.roots.TempRootsFile;
import org.graupel.store.local.write.PathRegistrar;

/** Verifies, repairs, optimises and registers the files of a local store. */
final class Maintenance implements MaintenanceStore {
  private interface Task<T> {
    T run() throws IOException, InterruptedException;
  }

  private final LocalStore store;
  private final LocalStoreContext context;
  private final PathRegistrar registrar;
  private final StoreLayout layout;
  private final PathDatabase database;
  private final ReentrantLock repairs = new ReentrantLock();

  Maintenance(LocalStore store, LocalStoreContext context, PathRegistrar registrar) {
    this.store = store;
    this.context = context;
    this.registrar = registrar;
    this.layout = context.layout();
    this.database = context.database();
  }

  @Override
  public List<Finding> verify(boolean checkContents) {
    context.resources().checkOpen();
    return attempt(
        "verifying store '" + store.uri() + "'",
        () -> new Verifier(context, !store.isWritable()).run(checkContents));
  }

  @Override
  public Savings optimise() {
    store.prepareToWrite();
    return attempt("optimising store '" + store.uri() + "'", () -> new Optimiser(context).run());
  }

  @Override
  public void repair(StorePath path, NarSource nar) {
    try (TempRootsFile roots = store.openTemporaryRoots()) {
      roots.add(List.of(path));
      attempt("repairing '" + print(path) + "'", () -> replace(Stores.pathInfo(store, path), nar));
    }
  }

  private Path replace(PathInfo info, NarSource nar) throws IOException, InterruptedException {
    try (TempDirectory scratch = context.openScratch();
        InputStream in = new BufferedInputStream(nar.open());
        PathLocks locks = new PathLocks(layout, context.fileSystem())) {
      Path files = scratch.folder().resolve("sound");
      Nar.Digest digest = NarRestorer.restore(in, files, true);
      if (!digest.hash().equals(info.narHash())) {
        throw new StoreException(
            "hash mismatch repairing path '%s';\n  specified: %s\n  got:       %s"
                .formatted(print(info.path()), info.narHash(), digest.hash()));
      }
      context.fileSystem().syncTrees(List.of(files));
      locks.lock(List.of(info.path()));
      registrar.replace(files, layout.realPath(info.path()));
      context.fileSystem().sync(layout.objects());
      return files;
    }
  }

  @Override
  public void repair(StorePath path, Realiser realiser) throws InterruptedException {
    repairs.lockInterruptibly();
    try (TempRootsFile roots = store.openTemporaryRoots()) {
      roots.addInterruptibly(List.of(path));
      DerivedPath request = requestFor(Stores.pathInfo(store, path), roots);
      registrar.repairing().add(path);
      boolean untouched;
      try {
        realiser.realise(List.of(request));
      } finally {
        untouched = registrar.repairing().remove(path);
      }
      if (untouched) {
        throw new StoreException(
            "cannot repair path '" + print(path) + "': the realiser did not make it in this store");
      }
    } finally {
      repairs.unlock();
    }
  }

  private DerivedPath requestFor(PathInfo info, TempRootsFile roots) throws InterruptedException {
    List<StorePath> derivers = new ArrayList<>(database.validDerivers(info.path()));
    StorePath recorded = info.deriver();
    if (recorded != null) {
      derivers.remove(recorded);
      derivers.addFirst(recorded);
    }
    roots.addInterruptibly(derivers);
    for (StorePath deriver : derivers) {
      if (database.isValid(deriver)) {
        Map<String, StorePath> outputs =
            new HashMap<>(Stores.outputs(store, store, new DerivedPath.Built(deriver, Set.of())));
        outputs.values().retainAll(Set.of(info.path()));
        if (!outputs.isEmpty()) {
          return new DerivedPath.Built(deriver, outputs.keySet());
        }
      }
    }
    return new DerivedPath.Opaque(info.path());
  }

  @Override
  public void register(List<PathInfo> infos) {
    Map<StorePath, PathInfo> given = new LinkedHashMap<>();
    Set<StorePath> needed = new HashSet<>();
    for (PathInfo info : infos) {
      PathRegistrar.checkSignatures(info.signatures());
      given.put(info.path(), info);
      needed.add(info.path());
      needed.addAll(info.references());
    }
    try (TempRootsFile roots = store.openTemporaryRoots()) {
      roots.add(needed);
      List<PathDatabase.Entry> entries = attempt("registering paths", () -> prepare(given));
      database.register(entries, PathDatabase.IfValid.UPDATE);
    }
  }

  private List<PathDatabase.Entry> prepare(Map<StorePath, PathInfo> given)
      throws IOException, InterruptedException {
    List<PathDatabase.Entry> entries = new ArrayList<>();
    List<Path> fresh = new ArrayList<>();
    for (StorePath path : inOrder(given)) {
      Backoff.checkInterrupt();
      PathInfo info = given.get(path);
      if (info != null) {
        Path files = layout.realPath(path);
        if (!Files.exists(files, NOFOLLOW_LINKS)) {
          throw new StoreException(
              "cannot register '" + print(path) + "': '" + files + "' does not exist");
        }
        if (!database.isValid(path)) {
          FileTrees.canonicalise(files);
          fresh.add(files);
        }
        entries.add(PathDatabase.Entry.of(layout.directory(), info, files));
      }
    }
    context.fileSystem().syncTrees(fresh);
    context.fileSystem().sync(layout.objects());
    return entries;
  }

  private List<StorePath> inOrder(Map<StorePath, PathInfo> given) {
    // A cycle through paths outside this batch is only possible if a valid path gains
    // references.
    boolean deep =
        given.values().stream()
            .anyMatch(
                info ->
                    database
                        .query(info.path())
                        .filter(old -> !old.references().containsAll(info.references()))
                        .isPresent());
    return TopoSort.of(layout.directory(), given.keySet(), path -> references(path, given, deep));
  }

  private Collection<StorePath> references(
      StorePath path, Map<StorePath, PathInfo> given, boolean deep) {
    PathInfo info = given.get(path);
    List<StorePath> references = new ArrayList<>(info == null ? Set.of() : info.references());
    if (deep) {
      database.query(path).ifPresent(old -> references.addAll(old.references()));
    }
    return references;
  }

  @Override
  public void addSignatures(StorePath path, Set<String> signatures) {
    store.checkWritable();
    PathRegistrar.checkSignatures(signatures);
    if (!database.addSignatures(path, signatures)) {
      throw new StoreException("path '" + print(path) + "' is not valid");
    }
  }

  private static <T> T attempt(String action, Task<T> task) {
    try {
      return task.run();
    } catch (IOException e) {
      throw StoreException.of(action, e);
    } catch (InterruptedException e) {
      throw Backoff.interrupted(action, e);
    }
  }

  private String print(StorePath path) {
    return layout.directory().print(path);
  }
}
