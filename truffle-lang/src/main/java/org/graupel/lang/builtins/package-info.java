/** The builtins, grouped by what they work on, and the global scope that holds them. */
@NullMarked
package org.graupel.lang.builtins;

import org.jspecify.annotations.NullMarked;
