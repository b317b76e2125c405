/** TOML as Nix reads it. */
@NullMarked
package org.graupel.lang.format.toml;

import org.jspecify.annotations.NullMarked;
