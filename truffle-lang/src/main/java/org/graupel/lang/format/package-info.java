/** Reading and printing text formats, over bytes that need not be UTF-8. */
@NullMarked
package org.graupel.lang.format;

import org.jspecify.annotations.NullMarked;
