/**
 * Nix's data model and formats, and the interfaces that stores and builders implement.
 *
 * <p>Data types are immutable and safe to share between threads. Their sets and maps iterate in
 * Nix's order. Failures are reported as {@link org.graupel.store.StoreException}.
 */
@NullMarked
package org.graupel.store;

import org.jspecify.annotations.NullMarked;
