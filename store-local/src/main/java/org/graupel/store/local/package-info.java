/** The local store, on disk or in memory, and the provider that opens it. */
@NullMarked
package org.graupel.store.local;

import org.jspecify.annotations.NullMarked;
