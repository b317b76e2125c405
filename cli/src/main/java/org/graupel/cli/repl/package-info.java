/** The prompt of {@code graupel repl}. */
@NullMarked
package org.graupel.cli.repl;

import org.jspecify.annotations.NullMarked;
