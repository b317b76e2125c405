/** Parses and prints the URL and attribute forms of inputs, one scheme for each type. */
@NullMarked
package org.graupel.fetchers.scheme;

import org.jspecify.annotations.NullMarked;
