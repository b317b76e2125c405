/** Asks binary caches for store paths and copies them in. */
@NullMarked
package org.graupel.runtime.substitution;

import org.jspecify.annotations.NullMarked;
