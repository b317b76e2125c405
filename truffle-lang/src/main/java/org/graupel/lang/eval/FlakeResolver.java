package org.graupel.lang.eval;

import org.graupel.store.Input;

/** Resolves names such as {@code nixpkgs} through the flake registries, for one evaluation. */
public interface FlakeResolver {
  /** The tree for an argument of {@code fetchTree}. One that is not indirect stays as it is. */
  Input resolveTree(Input reference);

  /** The tree that {@code flake:REFERENCE} in a lookup path stands for. */
  Input resolveLookupPath(String reference);
}
