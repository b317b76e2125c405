/** A client of the Nix daemon's worker protocol. */
@NullMarked
package org.graupel.store.remote.daemon;

import org.jspecify.annotations.NullMarked;
