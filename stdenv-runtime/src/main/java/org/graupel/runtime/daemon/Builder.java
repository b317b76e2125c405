package org.graupel.runtime.daemon;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.graupel.store.BuildEvent;
import org.graupel.store.BuildPlan;
import org.graupel.store.Derivation;
import org.graupel.store.DerivedPath;
import org.graupel.store.PathInfo;
import org.graupel.store.RealisedPath;
import org.graupel.store.Realiser;
import org.graupel.store.StorePath;

/** What a served store builds with. Each client gets its own, since it brings its own settings. */
public interface Builder extends Realiser, AutoCloseable {
  BuildPlan plan(List<? extends DerivedPath> paths);

  CompletableFuture<List<RealisedPath>> realiseAsync(
      List<? extends DerivedPath> paths, Consumer<BuildEvent> events);

  CompletableFuture<List<RealisedPath>> checkAsync(
      List<? extends DerivedPath> paths, Consumer<BuildEvent> events);

  /**
   * Builds all outputs of a derivation that need not be in the store, and has only sources as
   * inputs.
   */
  CompletableFuture<List<RealisedPath>> buildAsync(
      StorePath path, Derivation derivation, Consumer<BuildEvent> events);

  /** What the first substituter that has a path says of it. */
  Optional<PathInfo> findSubstitute(StorePath path);

  @Override
  void close();
}
