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
    if (settings.timeout > 0 && log.secondsSinceStart() >= settings.timeout) {
      throw stopped(
          BuildException.Kind.TIMED_OUT, "timed out after " + settings.timeout + " seconds");
    } else if (settings.maxSilentTime > 0 && log.secondsOfSilence() >= settings.maxSilentTime) {
      throw stopped(
          BuildException.Kind.TIMED_OUT,
          "timed out after " + settings.maxSilentTime + " seconds of silence");
    } else if (settings.maxLogSize > 0 && log.size() > settings.maxLogSize) {
      throw stopped(
          BuildException.Kind.LOG_TOO_LARGE,
          "killed after writing more than " + settings.maxLogSize + " bytes of log output");
    }
  }

  private BuildException stopped(BuildException.Kind kind, String reason) {
    failures.builderStopped(log.tail());
    return failures.of(kind, reason);
  }
}
