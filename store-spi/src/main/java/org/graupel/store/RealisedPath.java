package org.graupel.store;

import com.google.common.collect.ImmutableSortedMap;
import java.util.List;
import java.util.Map;
import org.graupel.store.internal.derivation.OutputChains;

/**
 * A derived path that has been made valid. Immutable.
 *
 * @param outputs the requested outputs by name; none for an opaque path
 */
public record RealisedPath(DerivedPath request, Map<String, StorePath> outputs) {
  public RealisedPath {
    outputs = ImmutableSortedMap.copyOf(outputs);
  }

  /** The opaque path itself, or the outputs. */
  public List<StorePath> paths() {
    return request instanceof DerivedPath.Opaque(StorePath path)
        ? List.of(path)
        : List.copyOf(outputs.values());
  }

  /**
   * A text with the paths of these outputs in place of their placeholders. Until a
   * content-addressed output is built, Nix code knows only its placeholder.
   */
  public String resolve(StoreDirectory directory, String text) {
    String resolved = text;
    if (request instanceof DerivedPath.Built built) {
      for (Map.Entry<String, StorePath> output : outputs.entrySet()) {
        resolved =
            resolved.replace(
                OutputChains.placeholder(built.derivation(), output.getKey()),
                directory.print(output.getValue()));
      }
    }
    return resolved;
  }
}
