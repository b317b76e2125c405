/** Scans, checks and canonicalises the outputs of a build. */
@NullMarked
package org.graupel.runtime.outputs;

import org.jspecify.annotations.NullMarked;
