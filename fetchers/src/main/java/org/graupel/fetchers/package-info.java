/** Dispatches inputs to their fetchers, and provides the builtin builders. */
@NullMarked
package org.graupel.fetchers;

import org.jspecify.annotations.NullMarked;
