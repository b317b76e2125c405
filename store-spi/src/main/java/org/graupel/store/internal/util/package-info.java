/** Helpers for files, streams and threads that several modules share. */
@NullMarked
package org.graupel.store.internal.util;

import org.jspecify.annotations.NullMarked;
