package org.graupel.fetchers.scheme;

import java.util.Set;
import org.graupel.store.Input;
import org.jspecify.annotations.Nullable;

/** The syntax of one type of input. */
interface InputScheme {
  String type();

  /** The attributes that it may have beside {@code type}. */
  Set<String> attributes();

  /** The input of a URL, or null if that belongs to another type. A flake must be a tree. */
  @Nullable Input fromUrl(Url url, boolean mustBeTree);

  /** Refuses what is malformed, and returns the normal form. */
  Input check(Input input);

  Url toUrl(Input input);

  /** Whether the input pins its contents, for example by a revision or a hash. */
  boolean isLocked(Input input);

  /** Whether using it needs the experimental feature {@code flakes}. */
  default boolean needsFlakes() {
    return false;
  }
}
