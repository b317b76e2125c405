/** Fetches from paths and Mercurial, and finds flakes in working trees. */
@NullMarked
package org.graupel.fetchers.local;

import org.jspecify.annotations.NullMarked;
