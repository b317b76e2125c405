package org.graupel.flake;

import java.util.Map;
import org.graupel.store.Input;

/**
 * A flake in the store.
 *
 * @param resolved its reference once the registries have had their say
 */
record FetchedFlake(Input resolved, Input locked, FlakeFile file) {
  /** Fetches the flake that is the input at {@code place}; see {@link FlakeFetcher#fetch}. */
  static FetchedFlake of(FlakeFetcher trees, Input resolved, InputPath place, boolean granted) {
    FlakeFetcher.Tree tree = trees.fetch(resolved, granted);
    FlakeFile file =
        new FlakeFile(trees, FlakeFetcher.inside(tree.root(), resolved), resolved, place);
    Input wanted = tree.locked();
    for (Map.Entry<String, Object> attribute : file.self.entrySet()) {
      wanted = wanted.with(attribute.getKey(), attribute.getValue());
    }
    // Only a repository has submodules; a copy of one holds them or not.
    if (!wanted.equals(tree.locked()) && resolved.type().equals("git")) {
      tree = trees.fetch(wanted.with("narHash", null).with(FlakeFetcher.FINAL, null), granted);
      file = new FlakeFile(trees, FlakeFetcher.inside(tree.root(), resolved), resolved, place);
    }
    return new FetchedFlake(resolved, tree.locked(), file);
  }
}
