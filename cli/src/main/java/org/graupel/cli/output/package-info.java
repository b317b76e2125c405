/** Shows the progress and logs of builds on the terminal. */
@NullMarked
package org.graupel.cli.output;

import org.jspecify.annotations.NullMarked;
