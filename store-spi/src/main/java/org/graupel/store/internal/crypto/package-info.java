/** Keys, signatures, the policy that decides which are trusted, and Nix's base 32. */
@NullMarked
package org.graupel.store.internal.crypto;

import org.jspecify.annotations.NullMarked;
