/** Verifies a local store and deduplicates its files. */
@NullMarked
package org.graupel.store.local.maintenance;

import org.jspecify.annotations.NullMarked;
