package org.graupel.runtime.goal;

import java.util.Set;
import org.graupel.store.Derivation;
import org.graupel.store.StorePath;

/**
 * A derivation that must be built.
 *
 * @param wanted the outputs that are asked for
 * @param inputs its sources, and the outputs that it needs of other derivations
 * @param after the derivations that must be built first, and any inputs that will never come
 * @param again whether its outputs are valid, and are only to be compared with those of another
 *     build
 */
public record BuildGoal(
    StorePath path,
    Derivation derivation,
    Set<StorePath> wanted,
    Set<StorePath> inputs,
    Set<StorePath> after,
    boolean again) {}
