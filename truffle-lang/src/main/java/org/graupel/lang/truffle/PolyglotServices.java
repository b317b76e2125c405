package org.graupel.lang.truffle;

import java.nio.file.Path;
import java.util.Map;
import java.util.function.Consumer;
import org.graupel.lang.builtins.FlakeSupport;
import org.graupel.store.Realiser;
import org.graupel.store.Store;
import org.graupel.store.internal.spi.FetcherService;

/**
 * Gives a polyglot context the parts of Graupel that the language does not know. It arrives by
 * {@code ServiceLoader}.
 */
public interface PolyglotServices {
  /** A store with what builds and fetches into it. */
  interface Parts extends AutoCloseable {
    Store store();

    Realiser realiser();

    FetcherService fetching();

    FlakeSupport flakes();

    /** The root of the bundled library. */
    Path library();

    @Override
    void close();
  }

  Parts open(
      String storeUri,
      Map<String, String> settings,
      Map<String, String> environment,
      Consumer<String> warnings);
}
