package org.graupel.store.local.fs;

import java.util.concurrent.ThreadLocalRandom;

/** Unique names for temporary files. */
public final class TempNames {
  private TempNames() {}

  /** A name that starts with the process id, which Nix expects of a temporary roots file. */
  public static String next() {
    return ProcessHandle.current().pid()
        + "-"
        + Long.toHexString(ThreadLocalRandom.current().nextLong());
  }
}
