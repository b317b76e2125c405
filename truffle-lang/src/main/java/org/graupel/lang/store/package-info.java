/** An evaluation's view of the store, which delays writes and batches them. */
@NullMarked
package org.graupel.lang.store;

import org.jspecify.annotations.NullMarked;
