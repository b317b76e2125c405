/** Interfaces between Graupel's own modules that users do not implement. */
@NullMarked
package org.graupel.store.internal.spi;

import org.jspecify.annotations.NullMarked;
