/** Reads the entries of tar and zip archives as libarchive reads them for Nix. */
@NullMarked
package org.graupel.fetchers.archive;

import org.jspecify.annotations.NullMarked;
