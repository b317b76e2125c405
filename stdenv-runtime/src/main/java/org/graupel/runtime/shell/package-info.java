/** Runs built programs and development shells with the store at its logical directory. */
@NullMarked
package org.graupel.runtime.shell;

import org.jspecify.annotations.NullMarked;
