package org.graupel.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import org.graupel.store.StoreException;

/** The shell scripts among this module's resources. */
final class Scripts {
  private Scripts() {}

  static String read(String name) {
    try (InputStream script =
        requireNonNull(Scripts.class.getResourceAsStream("scripts/" + name))) {
      return new String(script.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw StoreException.of("reading the bundled script '" + name + "'", e);
    }
  }
}
