/** Sets up the store, engine and evaluation of one command, and resolves its operands. */
@NullMarked
package org.graupel.cli.context;

import org.jspecify.annotations.NullMarked;
