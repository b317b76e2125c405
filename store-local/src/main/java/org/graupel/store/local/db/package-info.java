/** The database of valid paths: Nix's SQLite schema, or maps for a store in memory. */
@NullMarked
package org.graupel.store.local.db;

import org.jspecify.annotations.NullMarked;
