package org.graupel.store;

import java.util.List;

/**
 * What it takes to make some paths valid.
 *
 * @param builds the derivations to build, each after those that it needs
 * @param unknown the paths that are needed, but neither valid nor buildable
 */
public record BuildPlan(List<StorePath> builds, List<StorePath> unknown) {
  public BuildPlan {
    builds = List.copyOf(builds);
    unknown = List.copyOf(unknown);
  }
}
