/** Stores that lie elsewhere: binary caches, and Nix daemons behind a socket or {@code ssh}. */
@NullMarked
package org.graupel.store.remote;

import org.jspecify.annotations.NullMarked;
