/** What other modules of Graupel find by {@code ServiceLoader}. It is not exported. */
@NullMarked
package org.graupel.api.internal;

import org.jspecify.annotations.NullMarked;
