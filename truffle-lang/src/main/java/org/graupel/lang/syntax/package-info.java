/** Parses source bytes to a syntax tree, and prints such trees. */
@NullMarked
package org.graupel.lang.syntax;

import org.jspecify.annotations.NullMarked;
