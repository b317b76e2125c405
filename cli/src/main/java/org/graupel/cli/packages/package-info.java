/** The commands that go through all packages of a set. */
@NullMarked
package org.graupel.cli.packages;

import org.jspecify.annotations.NullMarked;
