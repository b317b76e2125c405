/** Adds paths and build logs to a local store, and cleans up after a crash. */
@NullMarked
package org.graupel.store.local.write;

import org.jspecify.annotations.NullMarked;
