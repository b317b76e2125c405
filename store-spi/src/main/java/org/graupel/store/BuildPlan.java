package org.graupel.store;

import java.util.List;

/**
 * What it takes to make some paths valid. Immutable.
 *
 * @param builds the derivations to build, each after those that it needs
 * @param fetches the paths to substitute
 * @param unknown the paths that are needed, but cannot be built or substituted
 * @param downloadSize the bytes to transfer for the fetches, as far as the substituters say
 * @param narSize their size once they are unpacked
 */
public record BuildPlan(
    List<StorePath> builds,
    List<StorePath> fetches,
    List<StorePath> unknown,
    long downloadSize,
    long narSize) {
  public BuildPlan {
    builds = List.copyOf(builds);
    fetches = List.copyOf(fetches);
    unknown = List.copyOf(unknown);
  }
}
