package org.graupel.runtime.util;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import org.graupel.store.StoreException;

/** The shell scripts among this module's resources. */
public final class Scripts {
  private Scripts() {}

  public static String read(String name) {
    try (InputStream script =
        requireNonNull(Scripts.class.getResourceAsStream("/org/graupel/runtime/scripts/" + name))) {
      return new String(script.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw StoreException.of("reading the bundled script '" + name + "'", e);
    }
  }
}
