/** The provider that opens binary caches and daemons by their URI. */
@NullMarked
package org.graupel.store.remote;

import org.jspecify.annotations.NullMarked;
