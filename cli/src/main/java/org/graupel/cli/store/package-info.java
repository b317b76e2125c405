/** The commands that query, copy, sign and maintain store paths. */
@NullMarked
package org.graupel.cli.store;

import org.jspecify.annotations.NullMarked;
