/** The commands that query, copy, sign and keep up store paths. */
@NullMarked
package org.graupel.cli.store;

import org.jspecify.annotations.NullMarked;
