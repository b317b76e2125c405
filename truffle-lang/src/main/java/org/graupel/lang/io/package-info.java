/** Every read of files, variables and the clock, and the checks that allow or refuse it. */
@NullMarked
package org.graupel.lang.io;

import org.jspecify.annotations.NullMarked;
