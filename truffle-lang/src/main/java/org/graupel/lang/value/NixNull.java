package org.graupel.lang.value;

/** Nix's {@code null}. */
public enum NixNull {
  INSTANCE
}
