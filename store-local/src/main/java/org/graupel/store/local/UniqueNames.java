package org.graupel.store.local;

import java.util.concurrent.ThreadLocalRandom;

/** Names for files that only their maker uses. */
final class UniqueNames {
  private UniqueNames() {}

  /** A name that starts with the process id, which Nix expects of a temporary roots file. */
  static String next() {
    return ProcessHandle.current().pid()
        + "-"
        + Long.toHexString(ThreadLocalRandom.current().nextLong());
  }
}
