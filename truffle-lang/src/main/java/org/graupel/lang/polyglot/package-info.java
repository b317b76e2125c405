/**
 * Nix in a polyglot context: its values as interop objects, foreign values as Nix's, and the
 * context's policies.
 */
@NullMarked
package org.graupel.lang.polyglot;

import org.jspecify.annotations.NullMarked;
