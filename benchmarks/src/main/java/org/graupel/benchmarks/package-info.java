/** Measures Graupel beside the real Nix: warm engines under JMH, and whole commands. */
@NullMarked
package org.graupel.benchmarks;

import org.jspecify.annotations.NullMarked;
