package org.graupel.maven;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.maven.execution.ExecutionListener;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.plugin.logging.Log;
import org.eclipse.aether.SessionData;
import org.graupel.api.Configuration;
import org.graupel.api.Event;
import org.graupel.api.Graupel;
import org.graupel.api.NixConf;
import org.graupel.store.BuildEvent;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StoreUri;
import org.graupel.store.Stores;

/** The engines of one Maven session: one for each store and set of settings. Thread-safe. */
final class Engines {
  private final Map<List<Object>, Graupel> open = new HashMap<>();
  private final Path folder;
  private final boolean offline;
  private final Log log;

  private Engines(MavenSession session, Log log) {
    this.folder = Path.of(session.getExecutionRootDirectory());
    this.offline = session.isOffline();
    this.log = log;
  }

  static Engines of(MavenSession session, Log log) {
    // The key is the class, since modules may use different versions of the plugin.
    SessionData data = session.getRepositorySession().getData();
    Engines fresh = new Engines(session, log);
    if (data.set(Engines.class, null, fresh)) {
      fresh.closeAtEndOf(session);
    }
    return (Engines) data.get(Engines.class);
  }

  /** Maven tells only its listener of the end, and a Maven daemon's JVM lives on. */
  private void closeAtEndOf(MavenSession session) {
    ExecutionListener others = session.getRequest().getExecutionListener();
    session
        .getRequest()
        .setExecutionListener(
            (ExecutionListener)
                Proxy.newProxyInstance(
                    ExecutionListener.class.getClassLoader(),
                    new Class<?>[] {ExecutionListener.class},
                    (_, method, arguments) -> {
                      if (method.getName().equals("sessionEnded")) {
                        close();
                      }
                      try {
                        return others == null ? null : method.invoke(others, arguments);
                      } catch (InvocationTargetException e) {
                        throw Objects.requireNonNull(e.getCause());
                      }
                    }));
  }

  synchronized Graupel get(String store, Map<String, String> settings) {
    return open.computeIfAbsent(List.of(store, settings), _ -> open(store, settings));
  }

  private Graupel open(String storeUri, Map<String, String> settings) {
    NixConf conf = NixConf.read(System.getenv(), folder, log::warn);
    for (Map.Entry<String, String> setting : settings.entrySet()) {
      conf = conf.with(setting.getKey(), setting.getValue());
    }
    Configuration.Builder builder =
        Configuration.commandLine(System.getenv()).toBuilder()
            .usePublicServers()
            .settings(conf)
            .workingDirectory(folder)
            .listener(this::report);
    if (offline) {
      builder
          .setting("offline", "true")
          .setting("substitute", "false")
          .setting("builders", "")
          .setting("tarball-ttl", Long.toString(Long.MAX_VALUE));
    }
    Configuration configuration = builder.build();
    Store store =
        Stores.open(
            StoreUri.parse(storeUri.isEmpty() ? conf.text("store", "auto") : storeUri)
                .withEnvironment(System.getenv()),
            configuration.storeContext());
    log.debug("Opening an engine on " + store.uri());
    try {
      return Graupel.open(store, configuration);
    } catch (StoreException e) {
      store.close();
      throw e;
    }
  }

  private void report(Event event) {
    switch (event) {
      case Event.Trace trace -> log.info("trace: " + trace.message());
      case Event.EvaluationWarning warning -> log.warn(warning.message().toString());
      case Event.Warning warning -> log.warn(warning.message());
      case Event.Download download when download.finished() ->
          log.info("Downloaded " + download.url());
      case Event.Build(BuildEvent.Started started) -> log.info("Building " + started.derivation());
      case Event.Build(BuildEvent.CopyStarted copy) ->
          log.info("Copying " + copy.path() + " from " + copy.from());
      case Event.Build(BuildEvent.LogLine line) ->
          log.info(line.derivation().name().replaceFirst("\\.drv$", "") + "> " + line.line());
      default -> {}
    }
  }

  private synchronized void close() {
    for (Graupel nix : open.values()) {
      try (Store _ = nix.store()) {
        nix.close();
      }
    }
    open.clear();
  }
}
