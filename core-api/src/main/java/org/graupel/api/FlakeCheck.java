package org.graupel.api;

import java.util.List;
import java.util.Set;
import org.graupel.store.DerivedPath;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;

/**
 * The result of {@link Flake#check}: which outputs do not evaluate or lack their conventional form,
 * and which checks are left to build. Thread-safe, until its evaluation is closed.
 *
 * {@snippet :
 * FlakeCheck check = evaluation.flake(".").check();
 * if (check.failures().isEmpty()) {
 *   nix.realise(check.pendingBuilds()).get();
 * }
 * }
 */
public final class FlakeCheck {
  /** An output that is faulty, at a path such as {@code apps.x86_64-linux.default}. Immutable. */
  public record Failure(String attributePath, NixException error) {}

  /**
   * Follows a check, on the thread that called {@link Flake#check}. To stop the check, throw any
   * exception other than a {@link NixException}.
   */
  public interface Listener {
    /** A top-level output, such as {@code packages}, is about to be checked. */
    default void checkingOutput(String name) {}

    /** A derivation is about to be evaluated. */
    default void checkingDerivation(String attributePath) {}

    /** That derivation has been evaluated. */
    default void evaluated(String attributePath, StorePath derivation) {}

    /** An output is faulty. */
    default void failed(Failure failure) {}
  }

  private final Graupel engine;
  private final List<Failure> failures;
  private final List<DerivedPath> checks;
  private final List<String> omittedSystems;

  FlakeCheck(
      Graupel engine,
      List<Failure> failures,
      List<DerivedPath> checks,
      Set<String> omittedSystems) {
    this.engine = engine;
    this.failures = List.copyOf(failures);
    this.checks = List.copyOf(checks);
    this.omittedSystems = List.copyOf(omittedSystems);
  }

  /** The faulty outputs, in the order of their names. */
  public List<Failure> failures() {
    return failures;
  }

  /** The other systems for which there are outputs that were not checked, sorted. */
  public List<String> omittedSystems() {
    return omittedSystems;
  }

  /**
   * What must be built to run the flake's {@code checks} for the engine's system. A check whose
   * result is in the store or in a binary cache has passed already, and is left out.
   *
   * @throws StoreException if the store or a cache cannot be asked
   */
  public List<DerivedPath> pendingBuilds() {
    return engine.plan(checks).builds().stream()
        .<DerivedPath>map(derivation -> new DerivedPath.Built(derivation, Set.of()))
        .toList();
  }
}
