package org.graupel.store;

import java.util.Optional;
import java.util.Set;

/** The capability to list a store's paths, and to find referrers and derivers. Thread-safe. */
public interface QueryStore {
  /** Every valid path, sorted. */
  Set<StorePath> validPaths();

  /** The valid paths that refer to a path, sorted. That may include the path itself. */
  Set<StorePath> referrers(StorePath path);

  /** The valid derivations that have a path among their outputs, sorted. */
  Set<StorePath> validDerivers(StorePath path);

  /** The valid path with this {@linkplain StorePath#hashPart hash part}, if there is one. */
  Optional<StorePath> pathFromHashPart(String hashPart);
}
