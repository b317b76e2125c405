package org.graupel.store.remote.daemon;

import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.graupel.store.BuildEvent;
import org.graupel.store.BuildPlan;
import org.graupel.store.Derivation;
import org.graupel.store.DerivedPath;
import org.graupel.store.RealisedPath;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.derivation.OutputChains;
import org.graupel.store.internal.protocol.WorkerOp;
import org.graupel.store.internal.protocol.WorkerProtocol;
import org.graupel.store.internal.spi.SelfBuildingStore;

/** Building and substituting by a daemon. */
record DaemonBuilds(DaemonStore store, ConnectionPool pool) implements SelfBuildingStore {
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
  public List<RealisedPath> realise(
      List<? extends DerivedPath> paths, boolean again, Consumer<BuildEvent> events) {
    DaemonLogTranslator translator =
        new DaemonLogTranslator(store.directory(), events, pool::relay);
    Map<DerivedPath, Map<String, StorePath>> told = new HashMap<>();
    pool.callLongRunning(
        daemon -> {
          daemon
              .ask(WorkerOp.BUILD_PATHS_WITH_RESULTS)
              .requests(paths)
              .number(again ? WorkerProtocol.CHECK : WorkerProtocol.NORMAL);
          for (long left = daemon.await(translator).count(); left > 0; left--) {
            DerivedPath request = daemon.request();
            told.put(
                request,
                translator.readResult(
                    request instanceof DerivedPath.Built built
                        ? built.derivation()
                        : ((DerivedPath.Opaque) request).path(),
                    daemon));
          }
          return told;
        });
    translator.finish();
    return paths.stream()
        .map(
            request ->
                new RealisedPath(
                    request,
                    request instanceof DerivedPath.Built built
                        ? outputs(built, told.getOrDefault(request, Map.of()))
                        : Map.of()))
        .toList();
  }

  /** An old daemon may not tell the paths that a derivation states itself. */
  private Map<String, StorePath> outputs(DerivedPath.Built request, Map<String, StorePath> told) {
    if (told.isEmpty() || told.size() < request.outputs().size()) {
      return Stores.outputs(store, store, request);
    }
    String prefix = request.outputs().stream().findFirst().map(OutputChains::prefix).orElse("");
    Map<String, StorePath> outputs = new HashMap<>();
    told.forEach((name, path) -> outputs.put(prefix + name, path));
    if (!request.outputs().isEmpty() && !request.outputs().contains(prefix + "*")) {
      outputs.keySet().retainAll(request.outputs());
    }
    return outputs;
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
  public Map<String, StorePath> build(
      StorePath path, Derivation derivation, Set<StorePath> inputs, Consumer<BuildEvent> events) {
    DaemonLogTranslator translator =
        new DaemonLogTranslator(store.directory(), events, pool::relay);
    Map<String, StorePath> told =
        pool.callLongRunning(
            daemon -> {
              daemon
                  .ask(WorkerOp.BUILD_DERIVATION)
                  .path(path)
                  .derivation(derivation, inputs)
                  .number(WorkerProtocol.NORMAL);
              return translator.readResult(path, daemon.await(translator));
            });
    translator.finish();
    return derivation.knownOutputs().isEmpty() ? told : derivation.knownOutputs();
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
