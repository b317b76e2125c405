package org.graupel.store;

/** Progress in making paths valid. The events of one derivation arrive in order. */
public sealed interface BuildEvent {
  /** Comes first, once for each request. */
  record Planned(BuildPlan plan) implements BuildEvent {}

  /** Someone else holds the lock on the derivation's outputs. */
  record Waiting(StorePath derivation) implements BuildEvent {}

  record Started(StorePath derivation) implements BuildEvent {}

  /** The builder has announced a phase, such as {@code buildPhase}. */
  record Phase(StorePath derivation, String name) implements BuildEvent {}

  /** A line that the builder wrote, without its line end. */
  record LogLine(StorePath derivation, String line) implements BuildEvent {}

  /** The outputs are valid. No {@link Started} came before if someone else made them so. */
  record Finished(StorePath derivation) implements BuildEvent {}

  record Failed(StorePath derivation, StoreException failure) implements BuildEvent {}
}
