/** Reads, writes, checks and hashes Nix archives (NARs), and Nix's binary wire format. */
@NullMarked
package org.graupel.store.internal.nar;

import org.jspecify.annotations.NullMarked;
