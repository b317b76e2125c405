/** One evaluation, and all that it asks of the world: files, variables, the store and builds. */
@NullMarked
package org.graupel.lang.eval;

import org.jspecify.annotations.NullMarked;
