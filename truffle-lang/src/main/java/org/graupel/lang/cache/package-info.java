/**
 * What an evaluation has read and whether it is unchanged, for the result cache and the engine's
 * caches of files.
 */
@NullMarked
package org.graupel.lang.cache;

import org.jspecify.annotations.NullMarked;
