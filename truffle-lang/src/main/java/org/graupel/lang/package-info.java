/** The interpreter as a whole, and its place among Truffle's languages. */
@NullMarked
package org.graupel.lang;

import org.jspecify.annotations.NullMarked;
