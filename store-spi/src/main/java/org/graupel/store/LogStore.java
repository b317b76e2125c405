package org.graupel.store;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Optional;

/** The capability to keep build logs. Thread-safe. */
public interface LogStore {
  /**
   * Starts the log of a derivation, in place of any earlier one. The caller closes it.
   *
   * @throws IOException if the log cannot be created
   */
  OutputStream writeLog(StorePath derivation) throws IOException;

  /**
   * Opens the log of a derivation, if there is one. The caller closes it.
   *
   * @throws IOException if the log exists but cannot be opened
   */
  Optional<InputStream> readLog(StorePath derivation) throws IOException;
}
