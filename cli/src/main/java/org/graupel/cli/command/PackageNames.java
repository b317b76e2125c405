package org.graupel.cli.command;

import org.graupel.store.StorePath;

/** Strips the version from names such as {@code hello-2.12}. */
public final class PackageNames {
  private static final String DERIVATION = ".drv";

  private PackageNames() {}

  /** The part before the first dash that no letter follows. */
  public static String withoutVersion(String name) {
    for (int i = 0; i + 1 < name.length(); i++) {
      if (name.charAt(i) == '-' && !Character.isLetter(name.charAt(i + 1))) {
        return name.substring(0, i);
      }
    }
    return name;
  }

  public static String withoutVersion(StorePath derivation) {
    String name = derivation.name();
    return withoutVersion(name.substring(0, name.length() - DERIVATION.length()));
  }
}
