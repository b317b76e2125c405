package org.graupel.store;

import com.google.common.collect.ImmutableSortedSet;
import com.google.common.collect.Sets;
import java.util.Set;
import org.graupel.store.internal.derivation.RealisationJson;

/**
 * The record that an output of a derivation has been built at some path. It is how a
 * content-addressed output is found again. Immutable.
 */
public record Realisation(Id id, StorePath path, Set<String> signatures) {
  public Realisation {
    signatures = ImmutableSortedSet.copyOf(signatures);
  }

  /**
   * Names an output before its path is known. {@link #toString} gives Nix's spelling.
   *
   * @param derivation the derivation's hash, modulo fixed outputs and without its own output paths
   */
  public record Id(Hash derivation, String output) {
    /**
     * Checks the output's name.
     *
     * @throws StoreException if it cannot be part of a store path
     */
    public Id {
      StorePath.checkName("output-" + output);
    }

    /**
     * Parses {@code sha256:DIGEST!OUTPUT}.
     *
     * @throws StoreException if the text has another form
     */
    public static Id parse(String text) {
      int mark = text.indexOf('!');
      if (mark < 0) {
        throw new StoreException("derivation output id '" + text + "' has no '!'");
      }
      return new Id(Hash.parse(text.substring(0, mark)), text.substring(mark + 1));
    }

    @Override
    public String toString() {
      return derivation.algorithm() + ":" + derivation.toBase16() + "!" + output;
    }
  }

  /** A copy with these signatures beside its own. */
  public Realisation withSignatures(Set<String> more) {
    return new Realisation(id, path, Sets.union(signatures, more));
  }

  /** Nix's JSON for it, as binary caches hold it. */
  public String toJson() {
    return RealisationJson.print(this);
  }
}
