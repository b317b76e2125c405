package org.graupel.fetchers.scheme;

import java.util.regex.Pattern;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.Input;
import org.jspecify.annotations.Nullable;

/** The names of commits and branches. */
public final class RefNames {
  static final String HASH = "[0-9a-fA-F]{40}";
  static final String SIMPLE_REF = "[a-zA-Z0-9@][a-zA-Z0-9_./@+-]*";

  /** What git-check-ref-format forbids. */
  private static final Pattern ILLEGAL =
      Pattern.compile(
          "^@?$|[\\x00-\\x20\\x7f~^:?*\\[\\\\]|\\.\\.|@\\{|(^|/)[./]|\\.lock(/|$)|[./]$|^-");

  private RefNames() {}

  public static boolean isHash(String text) {
    return text.matches(HASH);
  }

  static boolean isRef(String text) {
    return !ILLEGAL.matcher(text).find();
  }

  /** The input's {@code rev} in hexadecimal, or null. */
  public static @Nullable String of(Input input) {
    return input
        .text("rev")
        .map(
            rev ->
                Hash.parse(rev, rev.contains(":") || rev.contains("-") ? null : HashAlgorithm.SHA1)
                    .toBase16())
        .orElse(null);
  }
}
