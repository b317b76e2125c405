package org.graupel.api.internal;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;
import org.graupel.api.Configuration;
import org.graupel.api.Graupel;
import org.graupel.fetchers.Fetchers;
import org.graupel.flake.FlakeLanguageSupport;
import org.graupel.lang.builtins.FlakeSupport;
import org.graupel.lang.truffle.PolyglotServices;
import org.graupel.runtime.config.BundledLibrary;
import org.graupel.store.RealisedPath;
import org.graupel.store.Realiser;
import org.graupel.store.Store;
import org.graupel.store.StoreContext;
import org.graupel.store.StoreUri;
import org.graupel.store.Stores;
import org.graupel.store.internal.settings.NixSettings;
import org.graupel.store.internal.spi.FetcherService;

/** Gives a polyglot context its store, builder and fetchers. */
public final class DefaultPolyglotServices implements PolyglotServices {
  /** For {@code ServiceLoader}. */
  public DefaultPolyglotServices() {}

  @Override
  public Parts open(
      String storeUri,
      Map<String, String> settings,
      Map<String, String> environment,
      Consumer<String> warnings) {
    Configuration.Builder configuration = Configuration.safe().toBuilder().environment(environment);
    settings.forEach(configuration::setting);
    Store store =
        Stores.open(StoreUri.parse(storeUri), new StoreContext(settings, environment, warnings));
    Graupel engine;
    try {
      engine = Graupel.open(store, configuration.build());
    } catch (RuntimeException e) {
      store.close();
      throw e;
    }
    Fetchers fetchers =
        new Fetchers(store, new NixSettings(settings), environment, List.of(), warnings::accept);
    return new Parts() {
      @Override
      public Store store() {
        return store;
      }

      @Override
      public Realiser realiser() {
        return paths -> {
          CompletableFuture<List<RealisedPath>> results = engine.realise(paths);
          try {
            return results.get();
          } catch (ExecutionException e) {
            throw e.getCause() instanceof RuntimeException cause
                ? cause
                : new IllegalStateException(e);
          } finally {
            results.cancel(true);
          }
        };
      }

      @Override
      public FetcherService fetching() {
        return fetchers;
      }

      @Override
      public FlakeSupport flakes() {
        return new FlakeLanguageSupport();
      }

      @Override
      public Path library() {
        return BundledLibrary.root();
      }

      @Override
      public void close() {
        try (store;
            fetchers) {
          engine.close();
        }
      }
    };
  }
}
