package org.graupel.store.remote.daemon;

import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.graupel.store.BuildEvent;
import org.graupel.store.BuildPlan;
import org.graupel.store.Derivation;
import org.graupel.store.DerivedPath;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.internal.spi.SelfBuildingStore;

/** Building and substituting by a daemon. */
record DaemonBuilds(DaemonStore store, ConnectionPool pool) implements SelfBuildingStore {
  // The protocol's build modes.
  private static final int NORMAL = 0;
  private static final int CHECK = 2;

  @Override
  public BuildPlan plan(List<? extends DerivedPath> paths) {
    return pool.call(
        daemon -> {
          daemon.ask(WorkerOp.QUERY_MISSING).requests(paths);
          return new BuildPlan(
              List.copyOf(daemon.await().paths()),
              List.copyOf(daemon.paths()),
              List.copyOf(daemon.paths()),
              daemon.number(),
              daemon.number());
        });
  }

  @Override
  public void realise(
      List<? extends DerivedPath> paths, boolean again, Consumer<BuildEvent> events) {
    DaemonLogTranslator translator =
        new DaemonLogTranslator(store.directory(), events, pool::relay);
    pool.callLongRunning(
        daemon -> {
          daemon
              .ask(WorkerOp.BUILD_PATHS_WITH_RESULTS)
              .requests(paths)
              .number(again ? CHECK : NORMAL);
          for (long left = daemon.await(translator).number(); left != 0; left--) {
            translator.readResult(
                store.directory().parse(daemon.text().replaceFirst("![^/]*$", "")), daemon);
          }
          return translator;
        });
    translator.finish();
  }

  @Override
  public boolean trustsUs() {
    return pool.call(DaemonConnection::isTrusted);
  }

  @Override
  public String nixVersion() {
    return pool.call(DaemonConnection::nixVersion);
  }

  @Override
  public void build(
      StorePath path, Derivation derivation, Set<StorePath> inputs, Consumer<BuildEvent> events) {
    DaemonLogTranslator translator =
        new DaemonLogTranslator(store.directory(), events, pool::relay);
    pool.callLongRunning(
        daemon -> {
          daemon
              .ask(WorkerOp.BUILD_DERIVATION)
              .path(path)
              .derivation(derivation, inputs)
              .number(NORMAL);
          translator.readResult(path, daemon.await(translator));
          return translator;
        });
    translator.finish();
  }

  @Override
  public void substitute(Collection<StorePath> paths) {
    store.validAmong(paths, true);
  }

  @Override
  public void addIfTrusted(List<StoreObject> objects) {
    store.add(objects, true);
  }
}
