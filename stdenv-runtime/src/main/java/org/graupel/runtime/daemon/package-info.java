/** Serves a store, with builds, over the daemon protocol and that of {@code nix-store --serve}. */
@NullMarked
package org.graupel.runtime.daemon;

import org.jspecify.annotations.NullMarked;
