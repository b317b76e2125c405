/**
 * The engine, and Nix as a Truffle language: compilation of hot code, polyglot contexts and
 * interop.
 */
@NullMarked
package org.graupel.lang.truffle;

import org.jspecify.annotations.NullMarked;
