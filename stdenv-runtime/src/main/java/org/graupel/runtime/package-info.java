/** The realiser, which substitutes or builds what a request needs. */
@NullMarked
package org.graupel.runtime;

import org.jspecify.annotations.NullMarked;
