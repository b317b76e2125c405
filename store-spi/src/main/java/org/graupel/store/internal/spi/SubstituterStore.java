package org.graupel.store.internal.spi;

import java.io.IOException;
import java.io.InputStream;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.settings.NixSettings;

/** The capability of a binary cache to say what a download costs, and to stream it. Thread-safe. */
public interface SubstituterStore {
  /** The server gave no usable answer, after any retries. */
  final class Unreachable extends StoreException {
    public Unreachable(String message, Throwable cause) {
      super(message, cause);
    }
  }

  /** The cache lists a path, but no longer has its NAR. */
  final class Gone extends StoreException {
    public Gone(String message) {
      super(message);
    }
  }

  /** If the transfer breaks, it is called again with a new stream. */
  @FunctionalInterface
  interface Reader {
    void read(InputStream nar) throws IOException;
  }

  /** The number of concurrent queries to allow. */
  static int connections(NixSettings settings) {
    long wanted = settings.number("http-connections", 25);
    return wanted == 0 ? 100 : Math.clamp(wanted, 1, 1000);
  }

  /** Lower comes first. */
  int priority();

  /** Whether it may be asked about whole package sets. */
  boolean wantsMassQuery();

  /** Zero if it is not known. */
  long downloadSize(StorePath path);

  void readNar(StorePath path, Reader reader) throws InterruptedException;
}
