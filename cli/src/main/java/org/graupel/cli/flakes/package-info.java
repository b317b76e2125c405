/** The subcommands of {@code graupel flake}. */
@NullMarked
package org.graupel.cli.flakes;

import org.jspecify.annotations.NullMarked;
