package org.graupel.runtime.goal;

import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;

/** Asks one build to stop. Interrupts are not used, as they would close the store's channels. */
public final class CancellationToken {
  private final CompletableFuture<Boolean> requested = new CompletableFuture<>();

  public void cancel() {
    requested.complete(true);
  }

  /** Runs the action on the thread that cancels, or at once if the token is already cancelled. */
  public void onCancel(Runnable action) {
    var _ = requested.thenRun(action);
  }

  public void check() {
    if (requested.isDone()) {
      throw new CancellationException("the build was cancelled");
    }
  }
}
