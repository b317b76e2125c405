package org.graupel.store;

/** Progress in making paths valid. The events of one derivation arrive in order. Immutable. */
public sealed interface BuildEvent {
  /** Comes first, once for each request. */
  record Planned(BuildPlan plan) implements BuildEvent {}

  /** Someone else holds the lock on the derivation's outputs. */
  record Waiting(StorePath derivation) implements BuildEvent {}

  /** A build has begun: on a machine of {@code builders}, or here if that is empty. */
  record Started(StorePath derivation, String machine) implements BuildEvent {
    public Started(StorePath derivation) {
      this(derivation, "");
    }
  }

  /** The builder has announced a phase, such as {@code buildPhase}. */
  record Phase(StorePath derivation, String name) implements BuildEvent {}

  /** A line that the builder wrote, without its line end. */
  record LogLine(StorePath derivation, String line) implements BuildEvent {}

  /** The outputs are valid. No {@link Started} came before if someone else made them so. */
  record Finished(StorePath derivation) implements BuildEvent {}

  record Failed(StorePath derivation, StoreException failure) implements BuildEvent {}

  /** A path is on its way between the stores with these URIs, as when it is substituted. */
  record CopyStarted(StorePath path, String from, String to) implements BuildEvent {}

  /** So many bytes of its NAR have passed. After a retry they count from zero again. */
  record CopyProgress(StorePath path, long bytes, long total) implements BuildEvent {}

  /** The path is valid where it went. */
  record CopyFinished(StorePath path) implements BuildEvent {}

  /** The copy has failed. Another substituter or a build may still make up for that. */
  record CopyFailed(StorePath path, StoreException failure) implements BuildEvent {}
}
