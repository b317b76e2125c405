package org.graupel.flake;

import org.graupel.lang.eval.EvalState;
import org.graupel.store.Input;
import org.graupel.store.StorePath;

/**
 * The source trees that references name, whether or not they hold a flake. The embedding program
 * names them, so they need no grant. Call its methods only inside {@code EvalState.run}.
 */
public final class FlakeSources {
  /** A tree in the store, with its reference before and after locking. */
  public record Fetched(StorePath path, Input resolved, Input locked, String url) {}

  private final FlakeFetcher fetcher;
  private final FlakeRegistries registries;

  public FlakeSources(EvalState state) {
    fetcher = FlakeFetcher.of(state);
    registries = FlakeRegistries.of(state);
  }

  public Input resolve(String reference) {
    return registries.resolve(
        UnlockedFlake.locate(fetcher, reference, true), FlakeRegistries.Use.ALL);
  }

  public Fetched fetch(Input resolved) {
    FlakeFetcher.Tree tree = fetcher.fetch(resolved, true);
    Input locked = tree.locked().with(FlakeFetcher.FINAL, null);
    return new Fetched(fetcher.storePath(tree.root()), resolved, locked, fetcher.url(locked));
  }
}
