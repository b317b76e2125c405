package org.graupel.store.remote.daemon;

import java.util.Optional;
import org.graupel.store.Realisation;
import org.graupel.store.RealisationStore;
import org.graupel.store.internal.derivation.RealisationJson;
import org.graupel.store.internal.protocol.WorkerOp;

/** The realisations of a daemon, which must have the feature {@code ca-derivations}. */
record DaemonRealisations(ConnectionPool pool) implements RealisationStore {
  @Override
  public Optional<Realisation> queryRealisation(Realisation.Id id) {
    return pool.call(
        daemon -> {
          daemon.ask(WorkerOp.QUERY_REALISATION).text(id.toString());
          Realisation found = null;
          for (long left = daemon.await().count(); left > 0; left--) {
            found = RealisationJson.parse(daemon.text());
          }
          return Optional.ofNullable(found).filter(realisation -> realisation.id().equals(id));
        });
  }

  @Override
  public void addRealisation(Realisation realisation) {
    pool.call(
        daemon -> {
          daemon.ask(WorkerOp.REGISTER_DRV_OUTPUT).text(RealisationJson.print(realisation));
          return daemon.await();
        });
  }
}
