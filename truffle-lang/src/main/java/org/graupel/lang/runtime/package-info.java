/**
 * How code runs: thunks, functions and calls, and the operations on values that nodes and builtins
 * share.
 */
@NullMarked
package org.graupel.lang.runtime;

import org.jspecify.annotations.NullMarked;
