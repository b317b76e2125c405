/** The commands that end by running a shell or another program in place of the JVM. */
@NullMarked
package org.graupel.cli.shells;

import org.jspecify.annotations.NullMarked;
