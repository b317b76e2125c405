/** The commands that explain builds, derivations and the differences between them. */
@NullMarked
package org.graupel.cli.inspect;

import org.jspecify.annotations.NullMarked;
