package org.graupel.api;

import org.graupel.store.BuildEvent;
import org.graupel.store.Bytes;

/** What an engine has to say while it works. The library itself prints none of it. Immutable. */
public sealed interface Event {
  /** The message of {@code builtins.trace}. */
  record Trace(Bytes message) implements Event {}

  /** The message of {@code builtins.warn}. */
  record EvaluationWarning(Bytes message) implements Event {}

  /** A warning of Graupel's own. */
  record Warning(String message) implements Event {}

  /**
   * Progress of a download.
   *
   * @param url without its credentials
   * @param total negative if the server has not said
   */
  record Download(String url, long bytes, long total, boolean finished) implements Event {}

  /** Progress of a build, or a line of its log. */
  record Build(BuildEvent event) implements Event {}
}
