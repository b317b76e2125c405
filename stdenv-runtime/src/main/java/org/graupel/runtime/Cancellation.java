package org.graupel.runtime;

import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;

/** Asks one build to stop. Interrupts are not used, as they would close the store's channels. */
final class Cancellation {
  private final CompletableFuture<Boolean> requested = new CompletableFuture<>();

  void cancel() {
    requested.complete(true);
  }

  /** Runs the action on the thread that cancels, or here if that has happened. */
  void onCancel(Runnable action) {
    var _ = requested.thenRun(action);
  }

  void check() {
    if (requested.isDone()) {
      throw new CancellationException("the build was cancelled");
    }
  }
}
