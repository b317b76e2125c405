package org.graupel.junit;

import org.graupel.api.Value;

/**
 * The entry to the assertions on Nix values. Import it statically, beside AssertJ's own.
 * Thread-safe.
 */
public final class NixAssertions {
  private NixAssertions() {}

  /** Starts assertions on a value. This evaluates nothing yet. */
  public static ValueAssert assertThat(Value actual) {
    return new ValueAssert(actual);
  }
}
