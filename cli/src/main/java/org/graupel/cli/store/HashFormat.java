package org.graupel.cli.store;

import java.util.Locale;
import java.util.Optional;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.store.Hash;

/** The spellings of a hash. */
public enum HashFormat {
  BASE16,
  NIX32,
  BASE64,
  SRI;

  /** The format that a flag names. {@code base32} is the older name of {@code nix32}. */
  static Optional<HashFormat> of(Arguments arguments, Flag flag) {
    return arguments.value(flag).equals(Optional.of("base32"))
        ? Optional.of(NIX32)
        : arguments.choice(flag, HashFormat.class);
  }

  /** The format in which a hash was written. */
  static HashFormat of(String text, Hash hash) {
    int length = text.length() - text.indexOf(':') - 1;
    if (text.startsWith(hash.algorithm() + "-")) {
      return SRI;
    }
    return length == hash.toBase16().length()
        ? BASE16
        : length == hash.toNix32().length() ? NIX32 : BASE64;
  }

  String print(Hash hash) {
    return switch (this) {
      case BASE16 -> hash.toBase16();
      case NIX32 -> hash.toNix32();
      case BASE64 -> hash.toBase64();
      case SRI -> hash.toSri();
    };
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
