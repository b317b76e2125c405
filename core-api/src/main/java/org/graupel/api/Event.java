package org.graupel.api;

import org.graupel.store.BuildEvent;
import org.graupel.store.Bytes;

/**
 * A message or progress report from an engine, sent to the {@linkplain
 * Configuration.Builder#listener listener} from any thread. The library itself prints nothing.
 * Immutable.
 */
public sealed interface Event {
  /** The message of {@code builtins.trace}. */
  record Trace(Bytes message) implements Event {}

  /** The message of {@code builtins.warn}. */
  record EvaluationWarning(Bytes message) implements Event {}

  /** A warning from Graupel itself, rather than from Nix code. */
  record Warning(String message) implements Event {}

  /**
   * Progress of a download.
   *
   * @param url without its credentials
   * @param total the size in bytes, or negative if the server did not send it
   */
  record Download(String url, long bytes, long total, boolean finished) implements Event {}

  /** Progress of a build, or a line of its log. */
  record Build(BuildEvent event) implements Event {}
}
