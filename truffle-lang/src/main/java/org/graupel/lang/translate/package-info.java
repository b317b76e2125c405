/** Builds executable nodes from a compiled source, one function or thunk at a time. */
@NullMarked
package org.graupel.lang.translate;

import org.jspecify.annotations.NullMarked;
