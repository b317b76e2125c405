package org.graupel.api;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A Nix function written in Java: a {@linkplain Configuration.Builder#builtin builtin}, or a
 * {@linkplain Evaluation#value value} of one argument. It runs on the engine's threads, perhaps on
 * several at once, so implementations are thread-safe. Its thread is interrupted when the
 * evaluation is cancelled or reaches a limit.
 */
@FunctionalInterface
public interface JavaFunction {
  /**
   * Computes the result, as any {@linkplain Evaluation#value Java value}.
   *
   * @param arguments not yet evaluated. Until this method returns, evaluating one on another thread
   *     throws an {@link IllegalStateException}.
   * @throws Exception to fail the evaluation. A {@link NixException} is rethrown with its kind; any
   *     other exception becomes the cause of a {@link NixException.Evaluation}.
   */
  @Nullable Object apply(List<Value> arguments) throws Exception;
}
