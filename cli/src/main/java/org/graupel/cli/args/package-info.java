/** Declared flags, from which both the parsing of a command line and its help follow. */
@NullMarked
package org.graupel.cli.args;

import org.jspecify.annotations.NullMarked;
