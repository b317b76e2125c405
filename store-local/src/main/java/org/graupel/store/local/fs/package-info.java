/** A local store's directory layout, file locks and temporary directories. */
@NullMarked
package org.graupel.store.local.fs;

import org.jspecify.annotations.NullMarked;
