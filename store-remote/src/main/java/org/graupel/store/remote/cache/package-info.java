/** Binary caches in a directory or behind HTTP, and their narinfo files. */
@NullMarked
package org.graupel.store.remote.cache;

import org.jspecify.annotations.NullMarked;
