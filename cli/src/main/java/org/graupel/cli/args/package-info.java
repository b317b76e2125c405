/** Declarations of flags, from which both the parser and the help text are derived. */
@NullMarked
package org.graupel.cli.args;

import org.jspecify.annotations.NullMarked;
