/** Garbage collector roots: permanent, temporary, and those of running programs. */
@NullMarked
package org.graupel.store.local.roots;

import org.jspecify.annotations.NullMarked;
