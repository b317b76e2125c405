/** The overlay stores, and their provider. */
@NullMarked
package org.graupel.store.overlay.internal;

import org.jspecify.annotations.NullMarked;
