package org.graupel.api;

import java.io.File;
import java.security.CodeSource;
import java.util.List;
import org.graupel.lang.cache.DependencyLog;
import org.graupel.runtime.config.BundledLibrary;

/** Tells one build of Graupel from another, so that none takes another's results from the cache. */
final class BuildFingerprint {
  private BuildFingerprint() {}

  /** Where the evaluator's and the library's code lies, with its size and time. */
  static String current() {
    StringBuilder fingerprint = new StringBuilder();
    for (Class<?> part : List.of(DependencyLog.class, BundledLibrary.class)) {
      CodeSource source = part.getProtectionDomain().getCodeSource();
      if (source == null || source.getLocation() == null) {
        return Graupel.version();
      }
      File file = new File(source.getLocation().getPath());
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
