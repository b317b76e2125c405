/**
 * The public API. A {@link org.graupel.api.Graupel} engine makes {@link
 * org.graupel.api.Evaluation}s, those make lazy {@link org.graupel.api.Value}s, and the engine
 * builds the derivations among them.
 */
@NullMarked
package org.graupel.api;

import org.jspecify.annotations.NullMarked;
