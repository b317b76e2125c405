package org.graupel.store.internal.spi;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.graupel.store.BuildEvent;
import org.graupel.store.BuildException;
import org.graupel.store.BuildPlan;
import org.graupel.store.Derivation;
import org.graupel.store.DerivedPath;
import org.graupel.store.RealisedPath;
import org.graupel.store.Store;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;

/**
 * The capability of a store to build and substitute by itself, as a Nix daemon does. A failed build
 * is a {@link BuildException}. Interrupting a call cancels its work. Thread-safe.
 */
public interface SelfBuildingStore {
  BuildPlan plan(List<? extends DerivedPath> paths);

  /** With {@code again}, it builds valid outputs once more and compares them. */
  List<RealisedPath> realise(
      List<? extends DerivedPath> paths, boolean again, Consumer<BuildEvent> events);

  /** Whether the daemon is known to treat this client as a trusted user. */
  boolean trustsUs();

  /** The daemon's version of Nix, or an empty string if it does not tell. */
  default String nixVersion() {
    return "";
  }

  /**
   * Builds a derivation that need not be in the store, from valid inputs, and returns the paths of
   * its outputs. This needs a trusted user.
   */
  Map<String, StorePath> build(
      StorePath path, Derivation derivation, Set<StorePath> inputs, Consumer<BuildEvent> events);

  /** Takes what it can of these paths from its own substituters. */
  void substitute(Collection<StorePath> paths);

  /** As {@link Store#add}, but it checks signatures against its own keys. */
  void addIfTrusted(List<StoreObject> objects);
}
