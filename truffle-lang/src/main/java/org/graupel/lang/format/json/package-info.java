/** JSON as Nix reads and writes it. */
@NullMarked
package org.graupel.lang.format.json;

import org.jspecify.annotations.NullMarked;
