/** A JUnit extension, AssertJ assertions and a test factory for Nix code. */
@NullMarked
package org.graupel.junit;

import org.jspecify.annotations.NullMarked;
