package org.graupel.store.overlay.internal;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Optional;
import org.graupel.store.LogStore;
import org.graupel.store.StorePath;

/** Writes logs to the upper store, and reads those of both. */
record OverlayLogs(StoreLayers layers, LogStore upper) implements LogStore {
  @Override
  public OutputStream writeLog(StorePath derivation) throws IOException {
    return upper.writeLog(derivation);
  }

  @Override
  public Optional<InputStream> readLog(StorePath derivation) throws IOException {
    Optional<InputStream> own = upper.readLog(derivation);
    Optional<LogStore> lower = layers.lower().capability(LogStore.class);
    return own.isPresent() || lower.isEmpty() ? own : lower.get().readLog(derivation);
  }
}
