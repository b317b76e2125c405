package org.graupel.cli.command;

import org.graupel.api.Value;

/** Nix marks derivations and apps with an attribute {@code type}. */
public final class TypedSets {
  private TypedSets() {}

  public static boolean hasType(Value value, String type) {
    return value.kind() == Value.Kind.SET
        && value
            .find("type")
            .filter(found -> found.kind() == Value.Kind.STRING && found.asString().equals(type))
            .isPresent();
  }
}
