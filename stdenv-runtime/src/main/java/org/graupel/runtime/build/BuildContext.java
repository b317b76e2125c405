package org.graupel.runtime.build;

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

/**
 * What the ways to run a builder share.
 *
 * @param inputs the closure of the derivation's inputs
 */
record BuildContext(
    Store store,
    BuildSettings settings,
    BuildGoal step,
    DerivationOptions options,
    Set<StorePath> inputs,
    BuildDirectory workspace,
    BuildLog log,
    BuildErrors failures,
    CancellationToken cancellation) {

  Derivation derivation() {
    return step.derivation();
  }

  /** Fails the build unless the builder ended well. */
  void ended(int exitCode) {
    failures.builderEnded(exitCode, log.tail());
    if (exitCode != 0) {
      throw failed("builder failed with exit code " + exitCode);
    }
  }

  BuildException failed(String reason) {
    return failures.of(
        derivation().isFixedOutput()
            ? BuildException.Kind.FETCH_FAILED
            : BuildException.Kind.BUILDER_FAILED,
        reason);
  }

  /** Throws once the build is cancelled, or is over one of its limits. */
  void checkLimits() {
    cancellation.check();
    log.checkLimits(settings, failures);
  }
}
