package org.graupel.lang.value;

import org.jspecify.annotations.Nullable;

/**
 * An interned name: within one engine, equal names are the same object. They sort by their bytes.
 */
public final class Symbol implements Comparable<Symbol> {
  private final NixString string;
  private final int hash;

  /** The first eight bytes, which decide most comparisons. */
  private final long prefix;

  private @Nullable KeyTable alone;

  Symbol(byte[] bytes, int hash) {
    this.string = NixString.of(bytes);
    this.hash = hash;
    long first = 0;
    for (int i = 0; i < Long.BYTES; i++) {
      first = first << 8 | (i < bytes.length ? bytes[i] & 0xff : 0);
    }
    this.prefix = first ^ Long.MIN_VALUE;
    string.symbol = this;
  }

  /** The keys of a set that has just this name. Modules make very many of those. */
  KeyTable alone() {
    KeyTable keys = alone;
    if (keys == null) {
      keys = new KeyTable(new Symbol[] {this});
      alone = keys;
    }
    return keys;
  }

  public NixString string() {
    return string;
  }

  public byte[] bytes() {
    return string.bytes();
  }

  @Override
  public int compareTo(Symbol other) {
    if (prefix != other.prefix) {
      return prefix < other.prefix ? -1 : 1;
    }
    return this == other ? 0 : string.compareBytes(other.string);
  }

  @Override
  public int hashCode() {
    return hash;
  }

  @Override
  public String toString() {
    return string.toString();
  }
}
