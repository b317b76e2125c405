package org.graupel.runtime.goal;

import java.nio.file.Path;
import java.util.List;
import java.util.OptionalInt;
import org.graupel.store.BuildException;
import org.graupel.store.Hash;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StorePath;

/** Creates the exceptions of one build, with the tail of its log if it has one. */
public final class BuildErrors {
  private final StoreDirectory directory;
  private final StorePath derivation;
  private OptionalInt exitCode = OptionalInt.empty();
  private List<String> logTail = List.of();

  public BuildErrors(StoreDirectory directory, StorePath derivation) {
    this.directory = directory;
    this.derivation = derivation;
  }

  public void builderEnded(int code, List<String> tail) {
    exitCode = OptionalInt.of(code);
    logTail = tail;
  }

  public void builderStopped(List<String> tail) {
    logTail = tail;
  }

  public BuildException notDeterministic(StorePath output) {
    String message =
        "derivation '%s' may not be deterministic: output '%s' differs"
            .formatted(directory.print(derivation), directory.print(output));
    return new BuildException(
        BuildException.Kind.NOT_DETERMINISTIC, derivation, message, exitCode, logTail);
  }

  /** The same failure, with a note on where its files are. */
  public static BuildException kept(BuildException failure, Path folder) {
    return noted(
        failure,
        "keeping build directory '%s', and the outputs in '%s'"
            .formatted(folder.resolve("build"), folder.resolve("store")));
  }

  public static BuildException noted(BuildException failure, String note) {
    String message = failure.getMessage() + "\nnote: " + note;
    return new BuildException(
        failure.kind(), failure.derivation(), message, failure.exitCode(), failure.logTail());
  }

  public BuildException refused(String reason) {
    return of(BuildException.Kind.REFUSED, reason);
  }

  public BuildException rejected(String reason) {
    return of(BuildException.Kind.OUTPUT_REJECTED, reason);
  }

  public BuildException hashMismatch(Hash specified, Hash got) {
    String message =
        "hash mismatch in fixed-output derivation '%s':\n  specified: %s\n     got:    %s"
            .formatted(directory.print(derivation), specified, got);
    return new BuildException(
        BuildException.Kind.HASH_MISMATCH, derivation, message, exitCode, logTail);
  }

  public BuildException of(BuildException.Kind kind, String reason) {
    String message =
        "Cannot build '"
            + directory.print(derivation)
            + "'.\nReason: "
            + reason
            + (reason.endsWith(".)") ? "" : ".");
    if (!logTail.isEmpty()) {
      message += "\nLast " + logTail.size() + " log lines:\n> " + String.join("\n> ", logTail);
    }
    return new BuildException(kind, derivation, message, exitCode, logTail);
  }
}
