/** The types of inputs: their attributes, their URLs, and how each is fetched. */
@NullMarked
package org.graupel.fetchers;

import org.jspecify.annotations.NullMarked;
