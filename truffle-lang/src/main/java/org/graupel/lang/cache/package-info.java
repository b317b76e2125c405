/**
 * The result cache: what an evaluation read, and whether all of it is still so. It loads nothing of
 * the evaluator.
 */
@NullMarked
package org.graupel.lang.cache;

import org.jspecify.annotations.NullMarked;
