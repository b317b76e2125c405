package org.graupel.api;

import java.io.File;
import java.security.CodeSource;
import java.util.List;
import org.graupel.lang.cache.DependencyLog;
import org.graupel.runtime.config.BundledLibrary;

/**
 * Identifies this build of Graupel, so that the caches on disk never serve another build's entries.
 */
final class BuildFingerprint {
  private BuildFingerprint() {}

  /** The location, size and modification time of the evaluator's and the bundled library's jars. */
  static String current() {
    StringBuilder fingerprint = new StringBuilder();
    for (Class<?> part : List.of(DependencyLog.class, BundledLibrary.class)) {
      CodeSource source = part.getProtectionDomain().getCodeSource();
      if (source == null || source.getLocation() == null) {
        return Graupel.version();
      }
      File file = new File(source.getLocation().getPath());
      if (!file.exists()) {
        // For example in a jar that lies within another.
        fingerprint.append(Graupel.version());
      }
      fingerprint
          .append(file)
          .append(' ')
          .append(file.length())
          .append(' ')
          .append(file.lastModified())
          .append(' ');
    }
    return fingerprint.toString();
  }
}
