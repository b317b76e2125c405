package org.graupel.store;

/**
 * Progress in making paths valid. A listener may be called from several threads at once, but the
 * events of one derivation arrive in order. Immutable.
 */
public sealed interface BuildEvent {
  /** Comes first, once for each request. */
  record Planned(BuildPlan plan) implements BuildEvent {}

  /** Another thread or process holds the lock on the derivation's outputs. */
  record Waiting(StorePath derivation) implements BuildEvent {}

  /**
   * A build has started on a machine of {@code builders}, or locally if {@code machine} is empty.
   */
  record Started(StorePath derivation, String machine) implements BuildEvent {
    /** A local build has started. */
    public Started(StorePath derivation) {
      this(derivation, "");
    }
  }

  /** The builder has announced a phase, such as {@code buildPhase}. */
  record Phase(StorePath derivation, String name) implements BuildEvent {}

  /** A line that the builder wrote, without its line end. */
  record LogLine(StorePath derivation, String line) implements BuildEvent {}

  /** The outputs are valid. If another process built them, no {@link Started} precedes this. */
  record Finished(StorePath derivation) implements BuildEvent {}

  /** The derivation could not be built. */
  record Failed(StorePath derivation, StoreException failure) implements BuildEvent {}

  /** A path is being copied between the stores with these URIs, as in a substitution. */
  record CopyStarted(StorePath path, String from, String to) implements BuildEvent {}

  /** How many bytes of a path's NAR have been copied. After a retry the count restarts at zero. */
  record CopyProgress(StorePath path, long bytes, long total) implements BuildEvent {}

  /** The path is valid in the target store. */
  record CopyFinished(StorePath path) implements BuildEvent {}

  /** The copy has failed. Another substituter or a build may still provide the path. */
  record CopyFailed(StorePath path, StoreException failure) implements BuildEvent {}
}
