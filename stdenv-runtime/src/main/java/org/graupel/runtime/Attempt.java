package org.graupel.runtime;

import java.util.Set;
import org.graupel.store.BuildException;
import org.graupel.store.Derivation;
import org.graupel.store.Store;
import org.graupel.store.StorePath;

/**
 * What the ways to run a builder share.
 *
 * @param inputs the closure of the derivation's inputs
 */
record Attempt(
    Store store,
    BuildSettings settings,
    Step step,
    DerivationOptions options,
    Set<StorePath> inputs,
    Workspace workspace,
    BuildLog log,
    Failures failures,
    Cancellation cancellation) {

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
