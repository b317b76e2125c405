package org.graupel.store;

import com.google.common.collect.ImmutableSortedMap;
import java.util.List;
import java.util.Map;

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
}
