/** From source bytes to a syntax tree whose variables are resolved to slots. */
@NullMarked
package org.graupel.lang.syntax;

import org.jspecify.annotations.NullMarked;
