/**
 * The stores {@code local}, {@code memory://} and {@code dummy://}.
 *
 * <p>The first two are one {@code LocalStore} in Nix's layout. They differ in their {@code Host},
 * which locks and syncs files, and their {@code PathDatabase}, which says what is valid.
 */
@NullMarked
package org.graupel.store.local;

import org.jspecify.annotations.NullMarked;
