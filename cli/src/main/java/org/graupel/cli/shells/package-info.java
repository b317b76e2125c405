/** The commands that end by becoming a shell or another program. */
@NullMarked
package org.graupel.cli.shells;

import org.jspecify.annotations.NullMarked;
