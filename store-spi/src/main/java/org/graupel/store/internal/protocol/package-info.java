/**
 * The messages of the daemon protocol and of {@code nix-store --serve}, for clients and servers.
 */
@NullMarked
package org.graupel.store.internal.protocol;

import org.jspecify.annotations.NullMarked;
