/**
 * How code runs: thunks, functions and calls, and the operations on values that nodes and builtins
 * share. An {@code Object[]} named {@code env} holds variables' cells, after the enclosing one at
 * 0.
 */
@NullMarked
package org.graupel.lang.runtime;

import org.jspecify.annotations.NullMarked;
