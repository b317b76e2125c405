/**
 * Compiles a syntax tree to a {@link org.graupel.lang.compiler.CodeImage}: a compact array of bytes
 * in which variables are resolved and each thunk and function knows what it captures.
 */
@NullMarked
package org.graupel.lang.compiler;

import org.jspecify.annotations.NullMarked;
