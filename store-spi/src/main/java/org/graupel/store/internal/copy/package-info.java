/** Copies store paths between stores, and rewrites them to be content-addressed. */
@NullMarked
package org.graupel.store.internal.copy;

import org.jspecify.annotations.NullMarked;
