/** Helpers that Graupel's own modules share. Nothing here is a stable interface. */
@NullMarked
package org.graupel.store.internal;

import org.jspecify.annotations.NullMarked;
