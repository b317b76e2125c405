/** Translates syntax trees to executable nodes. */
@NullMarked
package org.graupel.lang.translate;

import org.jspecify.annotations.NullMarked;
