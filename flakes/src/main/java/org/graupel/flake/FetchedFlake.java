package org.graupel.flake;

import java.util.Map;
import org.graupel.store.Input;

/**
 * A flake in the store.
 *
 * @param resolved its reference after registry lookup
 */
record FetchedFlake(Input resolved, Input locked, FlakeFile file) {
  /** Fetches the flake that is the input at {@code inputPath}; see {@link FlakeFetcher#fetch}. */
  static FetchedFlake of(
      FlakeFetcher fetcher, Input resolved, InputPath inputPath, boolean granted) {
    FlakeFetcher.Tree tree = fetcher.fetch(resolved, granted);
    FlakeFile file =
        new FlakeFile(fetcher, FlakeFetcher.inside(tree.root(), resolved), resolved, inputPath);
    Input wanted = tree.locked();
    for (Map.Entry<String, Object> attribute : file.self.entrySet()) {
      wanted = wanted.with(attribute.getKey(), attribute.getValue());
    }
    // Fetch again if 'inputs.self' asks for submodules or LFS. That applies only to Git; any other
    // source is a plain copy.
    if (!wanted.equals(tree.locked()) && resolved.type().equals("git")) {
      tree = fetcher.fetch(wanted.with("narHash", null).with(FlakeFetcher.FINAL, null), granted);
      file =
          new FlakeFile(fetcher, FlakeFetcher.inside(tree.root(), resolved), resolved, inputPath);
    }
    return new FetchedFlake(resolved, tree.locked(), file);
  }
}
