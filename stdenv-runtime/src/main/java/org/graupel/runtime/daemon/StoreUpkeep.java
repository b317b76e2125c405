package org.graupel.runtime.daemon;

import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.graupel.runtime.daemon.ClientOutput.Reply;
import org.graupel.store.GarbageStore;
import org.graupel.store.MaintenanceStore;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.protocol.WorkerProtocol;

/** Collects, verifies and optimises a store for a client of the daemon. */
record StoreUpkeep(ServedStore served, ClientOutput out) {
  private GarbageStore collector() {
    return served.require(GarbageStore.class, "collect garbage");
  }

  Reply roots() {
    List<GarbageStore.Root> roots = collector().roots();
    return to -> {
      to.number(roots.size());
      for (GarbageStore.Root root : roots) {
        // What other users' processes have open is their own business.
        boolean ofProcess = root.link().startsWith("{") || root.link().startsWith("/proc/");
        to.text(ofProcess && !served.trusted ? "{censored}" : root.link()).path(root.path());
      }
    };
  }

  Reply collect(long action, Set<StorePath> paths, boolean ignoreLiveness, long maxFreed) {
    if (ignoreLiveness) {
      throw new StoreException("you are not allowed to ignore liveness through a daemon");
    }
    GarbageStore.Options options =
        new GarbageStore.Options(
            served.settings().flag("keep-outputs", false),
            served.settings().flag("keep-derivations", true),
            maxFreed);
    Consumer<String> deleting = name -> out.info("deleting '" + name + "'");
    GarbageStore.Result result =
        switch (Math.clamp(action, -1, Integer.MAX_VALUE)) {
          case WorkerProtocol.LIST_LIVE -> listed(collector().liveness(options).live());
          case WorkerProtocol.LIST_DEAD -> listed(collector().liveness(options).dead());
          case WorkerProtocol.DELETE_DEAD -> collector().collect(options, deleting);
          case WorkerProtocol.DELETE_THESE -> collector().delete(paths, options, false, deleting);
          default ->
              throw new StoreException("invalid action " + action + " of the garbage collector");
        };
    // An obsolete field ends the answer.
    return to -> to.texts(result.deleted()).number(result.bytesFreed()).number(0);
  }

  private GarbageStore.Result listed(Set<StorePath> paths) {
    return new GarbageStore.Result(paths.stream().map(served.store.directory()::print).toList(), 0);
  }

  Reply optimise() {
    MaintenanceStore.Savings savings =
        served.require(MaintenanceStore.class, "be optimised").optimise();
    out.info(
        savings.bytesFreed() + " bytes freed by hard-linking " + savings.filesLinked() + " files");
    return to -> to.number(1);
  }

  /** Returns whether the store is sound now. */
  boolean verify(boolean checkContents, boolean repair) throws InterruptedException {
    if (repair) {
      served.requireTrust("repair paths");
    }
    MaintenanceStore maintenance = served.require(MaintenanceStore.class, "be verified");
    boolean sound = true;
    for (MaintenanceStore.Finding finding : maintenance.verify(checkContents)) {
      out.log(finding.message());
      if (finding.needsRepair()) {
        sound &= repair && repair(maintenance, finding.path());
      }
    }
    return sound;
  }

  private boolean repair(MaintenanceStore maintenance, StorePath path) throws InterruptedException {
    try {
      maintenance.repair(path, served.builder());
      return true;
    } catch (StoreException e) {
      out.warn(String.valueOf(e.getMessage()));
      return false;
    }
  }
}
