/**
 * An upper store over a lower one that is only read: of any two stores through {@link
 * org.graupel.store.overlay.Overlays}, or on an OverlayFS mount as {@code local-overlay://}.
 */
@NullMarked
package org.graupel.store.overlay;

import org.jspecify.annotations.NullMarked;
