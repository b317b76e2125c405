/**
 * What debuggers and profilers see of Nix code: frames, probes, scopes and values. Only code that
 * was compiled for tools has these nodes.
 */
@NullMarked
package org.graupel.lang.inspect;

import org.jspecify.annotations.NullMarked;
