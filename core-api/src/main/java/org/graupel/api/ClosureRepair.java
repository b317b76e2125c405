package org.graupel.api;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.graupel.runtime.LocalRealiser;
import org.graupel.store.BuildEvent;
import org.graupel.store.DerivedPath;
import org.graupel.store.MaintenanceStore;
import org.graupel.store.PathInfo;
import org.graupel.store.RealisedPath;
import org.graupel.store.Realiser;
import org.graupel.store.Store;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;

/** Realises paths, and replaces every damaged path that they need or refer to. */
final class ClosureRepair {
  private final Store store;
  private final LocalRealiser realiser;
  private final Consumer<BuildEvent> listener;
  private final Consumer<String> warnings;
  private final Set<StorePath> checked = new HashSet<>();

  ClosureRepair(Graupel engine, Consumer<BuildEvent> listener) {
    this.store = engine.store();
    this.realiser = engine.realiser().get();
    this.listener = listener;
    this.warnings = engine.configuration().storeContext().warnings();
  }

  List<RealisedPath> run(List<? extends DerivedPath> paths) throws InterruptedException {
    MaintenanceStore maintenance = RepairingStore.maintenance(store);
    // A build must not read a damaged input, so the inputs that need no build come first.
    Set<StorePath> builds = Set.copyOf(realiser.plan(paths).builds());
    List<DerivedPath> ready =
        builds.stream()
            .flatMap(derivation -> Stores.readDerivation(store, derivation).inputs().stream())
            .filter(
                input ->
                    !(input instanceof DerivedPath.Built built
                        && builds.contains(built.derivation())))
            .distinct()
            .toList();
    mend(maintenance, realiser.realise(ready, listener));
    List<RealisedPath> results = realiser.realise(paths, listener);
    mend(maintenance, results);
    return results;
  }

  private void mend(MaintenanceStore maintenance, List<RealisedPath> results)
      throws InterruptedException {
    for (PathInfo info :
        Stores.closure(
            store, results.stream().flatMap(result -> result.paths().stream()).toList())) {
      if (checked.add(info.path()) && RepairingStore.isDamaged(store, info)) {
        warnings.accept(
            "path '"
                + store.directory().print(info.path())
                + "' is corrupted or missing; repairing it");
        maintenance.repair(info.path(), (Realiser) wanted -> realiser.realise(wanted, listener));
      }
    }
  }
}
