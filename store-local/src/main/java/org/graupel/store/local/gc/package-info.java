/** The garbage collector of a local store. */
@NullMarked
package org.graupel.store.local.gc;

import org.jspecify.annotations.NullMarked;
