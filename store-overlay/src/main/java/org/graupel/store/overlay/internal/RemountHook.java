package org.graupel.store.overlay.internal;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.graupel.store.Bytes;
import org.graupel.store.StoreException;
import org.jspecify.annotations.Nullable;

/**
 * Runs {@code remount-hook} after files were deleted from the upper layer, or warns that a remount
 * is needed.
 */
record RemountHook(@Nullable Path program, Path merged, Consumer<String> warnings)
    implements Runnable {
  @Override
  public void run() {
    if (program == null) {
      warnings.accept("'" + merged + "' needs remounting; set 'remount-hook' to have that done");
      return;
    }
    String action = "running the remount hook '" + program + "'";
    try {
      Process hook =
          new ProcessBuilder(program.toString(), merged.toString())
              .redirectErrorStream(true)
              .start();
      hook.getOutputStream().close();
      // Not interruptible: a hook that stopped half way could leave nothing mounted.
      String said;
      try (InputStream output = hook.getInputStream()) {
        said = Bytes.unsafeWrap(output.readAllBytes()).toText().strip();
      }
      int status = hook.onExit().join().exitValue();
      if (status != 0) {
        throw new StoreException(
            action + ": it failed with exit code " + status + (said.isEmpty() ? "" : ": " + said));
      }
    } catch (IOException e) {
      throw StoreException.of(action, e);
    }
  }
}
