package org.graupel.api.differential;

/**
 * What became of a case. {@code digest} is what is compared, because Nix's logger rewrites some
 * bytes of a {@code text}, and because error messages are free to differ.
 */
record Outcome(String digest, String text) {
  private static final String FAILED = "failed";
  private static final String CRASHED = "crashed";

  /** An error that {@code tryEval} does not catch. */
  static Outcome failed(String message) {
    return new Outcome(FAILED, "error: " + message);
  }

  static Outcome crashed(String how) {
    return new Outcome(CRASHED, "crash: " + how);
  }

  boolean isFailure() {
    return digest.equals(FAILED);
  }

  boolean isCrash() {
    return digest.equals(CRASHED);
  }

  /** Where the real Nix crashes there is no right answer, but ours must not crash. */
  boolean agreesWith(Outcome theirs) {
    return !isCrash() && (theirs.isCrash() || digest.equals(theirs.digest));
  }
}
