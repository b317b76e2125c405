/** The commands that evaluate and build. */
@NullMarked
package org.graupel.cli.build;

import org.jspecify.annotations.NullMarked;
