package org.graupel.api;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.graupel.fetchers.Fetchers;
import org.graupel.runtime.LocalRealiser;
import org.graupel.runtime.config.BuildSettings;
import org.graupel.store.BuildEvent;
import org.graupel.store.DerivedPath;
import org.graupel.store.JavaBuilder;
import org.graupel.store.RealisedPath;
import org.graupel.store.Realiser;
import org.graupel.store.Store;
import org.jspecify.annotations.Nullable;

/**
 * An engine's realiser. Its classes are not loaded until the first build, which keeps evaluation
 * quick to start.
 */
final class LazyRealiser implements Realiser, AutoCloseable {
  private final Store store;
  private final Configuration configuration;
  private final Supplier<Fetchers> fetchers;
  private @Nullable LocalRealiser realiser;
  private boolean closed;

  LazyRealiser(Store store, Configuration configuration, Supplier<Fetchers> fetchers) {
    this.fetchers = fetchers;
    this.store = store;
    this.configuration = configuration;
  }

  BuildSettings settings() {
    Map<String, JavaBuilder> builders = new HashMap<>(configuration.javaBuilders());
    builders.putIfAbsent("builtin:fetchurl", job -> fetchers.get().fetchUrl(job));
    builders.putIfAbsent("builtin:unpack-channel", job -> fetchers.get().unpackChannel(job));
    return BuildSettings.of(configuration.storeContext(), builders);
  }

  synchronized LocalRealiser get() {
    if (closed) {
      throw new IllegalStateException("the engine is closed");
    } else if (realiser == null) {
      realiser = new LocalRealiser(store, settings(), this::report);
    }
    return realiser;
  }

  void report(BuildEvent event) {
    configuration.listener().accept(new Event.Build(event));
  }

  @Override
  public List<RealisedPath> realise(List<? extends DerivedPath> paths) throws InterruptedException {
    return get().realise(paths);
  }

  @Override
  public void close() {
    LocalRealiser started;
    synchronized (this) {
      closed = true;
      started = realiser;
    }
    if (started != null) {
      started.close();
    }
  }
}
