/** One derivation to build: its state, directory, errors and cancellation. */
@NullMarked
package org.graupel.runtime.goal;

import org.jspecify.annotations.NullMarked;
