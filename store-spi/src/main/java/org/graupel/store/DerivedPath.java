package org.graupel.store;

import com.google.common.collect.ImmutableSortedSet;
import java.util.Set;
import org.graupel.store.internal.derivation.OutputChains;

/** Something to make valid: a store path as it is, or outputs of a derivation. Immutable. */
public sealed interface DerivedPath {
  /** Nix's spelling: the path, or {@code <derivation>^<outputs>}. */
  String print(StoreDirectory directory);

  /** A path that is not built: it is valid already, or can be substituted. */
  record Opaque(StorePath path) implements DerivedPath {
    @Override
    public String print(StoreDirectory directory) {
      return directory.print(path);
    }
  }

  /**
   * Outputs of a derivation, by name. No names means all of them. With dynamic derivations, {@code
   * out^dev} is the output {@code dev} of the derivation that is the output {@code out}, and {@code
   * out^*} are all of that one's outputs.
   */
  record Built(StorePath derivation, Set<String> outputs) implements DerivedPath {
    public Built {
      outputs = ImmutableSortedSet.copyOf(outputs);
    }

    @Override
    public String print(StoreDirectory directory) {
      return directory.print(derivation) + "^" + OutputChains.print(outputs);
    }
  }
}
