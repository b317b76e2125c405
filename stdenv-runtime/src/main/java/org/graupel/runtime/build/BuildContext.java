package org.graupel.runtime.build;

import java.nio.file.Path;
import java.util.Set;
import org.graupel.runtime.config.BuildSettings;
import org.graupel.runtime.config.DerivationOptions;
import org.graupel.runtime.goal.BuildDirectory;
import org.graupel.runtime.goal.BuildErrors;
import org.graupel.runtime.goal.BuildGoal;
import org.graupel.runtime.goal.CancellationToken;
import org.graupel.store.BuildException;
import org.graupel.store.Derivation;
import org.graupel.store.Store;
import org.graupel.store.StorePath;
import org.jspecify.annotations.Nullable;

/**
 * The state of one running build, shared by the sandboxed, unconfined and in-process runners.
 *
 * @param derivation the goal's, with a path for each output
 * @param inputs the closure of the derivation's inputs
 * @param daemonSocket where a builder with recursive Nix reaches the store
 */
record BuildContext(
    Store store,
    BuildSettings settings,
    BuildGoal goal,
    Derivation derivation,
    DerivationOptions options,
    Set<StorePath> inputs,
    BuildDirectory buildDirectory,
    BuildLog log,
    BuildErrors errors,
    CancellationToken cancellation,
    @Nullable Path daemonSocket) {

  /** Throws a build failure unless the exit code is zero. */
  void ended(int exitCode) {
    errors.builderEnded(exitCode, log.tail());
    if (exitCode != 0) {
      throw failed("builder failed with exit code " + exitCode);
    }
  }

  BuildException failed(String reason) {
    return errors.of(
        goal.hasNetwork() ? BuildException.Kind.FETCH_FAILED : BuildException.Kind.BUILDER_FAILED,
        reason);
  }

  /** Throws once the build is cancelled, or is over one of its limits. */
  void checkLimits() {
    cancellation.check();
    log.checkLimits(settings, errors);
  }
}
