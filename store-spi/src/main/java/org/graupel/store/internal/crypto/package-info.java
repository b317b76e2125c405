/** Keys, signatures, and the policy that decides which are trusted. */
@NullMarked
package org.graupel.store.internal.crypto;

import org.jspecify.annotations.NullMarked;
