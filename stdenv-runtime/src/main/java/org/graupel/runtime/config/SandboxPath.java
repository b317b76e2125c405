package org.graupel.runtime.config;

import java.nio.file.Path;
import org.graupel.store.StoreException;
import org.graupel.store.internal.util.PathCodec;

/**
 * A file or folder of the host that builds can read.
 *
 * @param target where it appears in the sandbox
 * @param optional whether the source may be missing
 */
public record SandboxPath(Path target, Path source, boolean optional) {
  public SandboxPath {
    if (!target.isAbsolute() || !source.isAbsolute()) {
      Path relative = target.isAbsolute() ? source : target;
      throw new StoreException("sandbox path '" + relative + "' is not an absolute path");
    }
    target = target.normalize();
    source = source.normalize();
  }

  /** Parses an entry of {@code sandbox-paths}: {@code target[=source][?]}. */
  static SandboxPath parse(String entry) {
    boolean optional = entry.endsWith("?");
    String[] parts = entry.substring(0, entry.length() - (optional ? 1 : 0)).split("=", 2);
    return new SandboxPath(
        PathCodec.hostPath(parts[0]), PathCodec.hostPath(parts[parts.length - 1]), optional);
  }
}
