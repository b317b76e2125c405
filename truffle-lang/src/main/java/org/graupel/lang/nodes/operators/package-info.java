/** The nodes of Nix's operators, of string interpolation and of {@code assert}. */
@NullMarked
package org.graupel.lang.nodes.operators;

import org.jspecify.annotations.NullMarked;
