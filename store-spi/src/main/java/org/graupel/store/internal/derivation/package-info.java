/** Parses, prints and hashes derivations in their ATerm format. */
@NullMarked
package org.graupel.store.internal.derivation;

import org.jspecify.annotations.NullMarked;
