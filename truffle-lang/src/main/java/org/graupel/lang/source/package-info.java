/** Source texts, places in them, and the errors that point at those places. */
@NullMarked
package org.graupel.lang.source;

import org.jspecify.annotations.NullMarked;
