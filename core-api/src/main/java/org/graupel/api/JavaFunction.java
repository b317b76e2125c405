package org.graupel.api;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A Nix function written in Java: a {@linkplain Configuration.Builder#builtin builtin}, or a
 * {@linkplain Evaluation#value value} of one argument. It runs on the engine's threads, perhaps on
 * several at once, so implementations are thread-safe. A cancellation or a limit interrupts it.
 */
@FunctionalInterface
public interface JavaFunction {
  /**
   * Returns a {@linkplain Evaluation#value Java value}. An exception becomes the cause of a {@link
   * NixException.Evaluation}, and a {@link NixException} passes as it is.
   *
   * @param arguments still lazy
   */
  @Nullable Object apply(List<Value> arguments) throws Exception;
}
