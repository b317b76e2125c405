/**
 * The data of the language. Integers, floats and Booleans are {@link Long}, {@link Double} and
 * {@link Boolean}. Lists and sets hold <em>cells</em>: a value, or a thunk that stands for one.
 *
 * <p>Arrays pass in and out of these classes without a copy, and nobody writes to them afterwards.
 */
@NullMarked
package org.graupel.lang.value;

import org.jspecify.annotations.NullMarked;
