package org.graupel.runtime.goal;

import java.util.Set;
import org.graupel.store.Derivation;
import org.graupel.store.StorePath;

/**
 * A derivation that must be built.
 *
 * @param wanted the requested outputs
 * @param inputs its sources, and the outputs that it needs of other derivations
 * @param after the derivations that must be built first, and any inputs whose download has failed
 * @param again whether its outputs are already valid, and are rebuilt only for comparison
 */
public record BuildGoal(
    StorePath path,
    Derivation derivation,
    Set<StorePath> wanted,
    Set<StorePath> inputs,
    Set<StorePath> after,
    boolean again) {}
