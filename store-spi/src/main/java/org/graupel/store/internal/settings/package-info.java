/** Reads Nix's settings with their types, and warns of those that are not obeyed. */
@NullMarked
package org.graupel.store.internal.settings;

import org.jspecify.annotations.NullMarked;
