package org.graupel.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import org.graupel.store.internal.util.Nix32;
import org.jspecify.annotations.Nullable;

/**
 * The base name of a store object, {@code <hash part>-<name>}, without the store directory.
 * Immutable.
 */
public final class StorePath implements Comparable<StorePath> {
  /** The number of characters in a hash part. */
  public static final int HASH_LENGTH = 32;

  private static final int MAX_NAME_LENGTH = 211;

  private final String baseName;

  private StorePath(String baseName) {
    this.baseName = baseName;
  }

  /**
   * Parses a base name. {@link StoreDirectory#parse} takes whole paths.
   *
   * @throws StoreException if the hash part or the name is malformed
   */
  public static StorePath parse(String baseName) {
    if (baseName.length() <= HASH_LENGTH) {
      throw new StoreException("'" + baseName + "' is too short to be a valid store path");
    }
    for (int i = 0; i < HASH_LENGTH; i++) {
      char c = baseName.charAt(i);
      if (!Nix32.isDigit(c)) {
        throw new StoreException(
            "store path '" + baseName + "' contains illegal base-32 character '" + c + "'");
      }
    }
    String fault =
        baseName.charAt(HASH_LENGTH) == '-'
            ? faultInName(baseName.substring(HASH_LENGTH + 1))
            : "a dash must follow the hash";
    if (fault != null) {
      throw new StoreException("path '" + baseName + "' is not a valid store path: " + fault);
    }
    return new StorePath(baseName);
  }

  /**
   * Checks that {@code name} may follow the hash part of a store path.
   *
   * @throws StoreException if it is empty, too long, or has a character that is not allowed
   */
  public static void checkName(String name) {
    String fault = faultInName(name);
    if (fault != null) {
      throw new StoreException(fault);
    }
  }

  private static @Nullable String faultInName(String name) {
    if (name.isEmpty()) {
      return "name must not be empty";
    }
    if (name.length() > MAX_NAME_LENGTH / 3 && name.getBytes(UTF_8).length > MAX_NAME_LENGTH) {
      return "name '" + name + "' must be no longer than " + MAX_NAME_LENGTH + " characters";
    }
    if (name.charAt(0) == '.') {
      int dash = name.indexOf('-');
      String first = dash < 0 ? name : name.substring(0, dash);
      if (first.equals(".") || first.equals("..")) {
        String why = ": the part before its first dash must not be '" + first + "'";
        return "name '" + name + "' is not valid" + (dash < 0 ? "" : why);
      }
    }
    for (int i = 0; i < name.length(); i++) {
      if (!isNameCharacter(name.charAt(i))) {
        String character = Character.toString(name.codePointAt(i));
        return "name '" + name + "' contains illegal character '" + character + "'";
      }
    }
    return null;
  }

  private static boolean isNameCharacter(char c) {
    return (c >= 'a' && c <= 'z')
        || (c >= '0' && c <= '9')
        || (c >= 'A' && c <= 'Z')
        || "-._+?=".indexOf(c) >= 0;
  }

  /** The first {@value #HASH_LENGTH} characters. */
  public String hashPart() {
    return baseName.substring(0, HASH_LENGTH);
  }

  /** What follows the hash part and its dash. */
  public String name() {
    return baseName.substring(HASH_LENGTH + 1);
  }

  /** Whether the name ends in {@code .drv}. */
  public boolean isDerivation() {
    return baseName.endsWith(".drv");
  }

  @Override
  public int compareTo(StorePath other) {
    return baseName.compareTo(other.baseName);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof StorePath that && baseName.equals(that.baseName);
  }

  @Override
  public int hashCode() {
    return baseName.hashCode();
  }

  /** The base name. */
  @Override
  public String toString() {
    return baseName;
  }
}
