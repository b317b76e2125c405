package org.graupel.flake;

import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * How to lock a flake. Inputs are named by their paths, and flakes by references in URL form.
 *
 * @param from a lock file to start from in place of the flake's own
 * @param to a file to write in place of the flake's own
 */
public record LockOptions(
    Changes changes,
    boolean recreate,
    Set<String> updates,
    Map<String, String> overrides,
    @Nullable Path from,
    @Nullable Path to) {
  /** What to do when locking would change the lock file. */
  public enum Changes {
    KEEP_IN_MEMORY,
    REFUSE,
    WRITE_IF_LOCKED,
    WRITE,
    COMMIT
  }
}
