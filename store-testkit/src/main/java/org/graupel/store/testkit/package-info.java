/** The tests that every store must pass. Extend {@link org.graupel.store.testkit.StoreContract}. */
@NullMarked
package org.graupel.store.testkit;

import org.jspecify.annotations.NullMarked;
