/** JMH suites for single parts of the evaluator. They need no corpus and no Nix. */
@NullMarked
package org.graupel.benchmarks.suites;

import org.jspecify.annotations.NullMarked;
