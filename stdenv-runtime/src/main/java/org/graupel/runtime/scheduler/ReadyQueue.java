package org.graupel.runtime.scheduler;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import org.graupel.runtime.goal.BuildGoal;
import org.graupel.store.StorePath;
import org.jspecify.annotations.Nullable;

/** Hands out each goal once the goals that it depends on have finished. Not thread-safe. */
final class ReadyQueue {
  /** By name, as in Nix, so that the same build comes first on each run. */
  private final Queue<BuildGoal> ready =
      new PriorityQueue<>(
          Comparator.comparing((BuildGoal goal) -> goal.path().name())
              .thenComparing(BuildGoal::path));

  private final Map<StorePath, Integer> unmet = new HashMap<>();
  private final Map<StorePath, List<BuildGoal>> dependants = new HashMap<>();

  ReadyQueue(Collection<BuildGoal> goals) {
    for (BuildGoal goal : goals) {
      unmet.put(goal.path(), goal.after().size());
      if (goal.after().isEmpty()) {
        ready.add(goal);
      }
      for (StorePath input : goal.after()) {
        dependants.computeIfAbsent(input, _ -> new ArrayList<>()).add(goal);
      }
    }
  }

  @Nullable BuildGoal poll() {
    return ready.poll();
  }

  void done(StorePath derivation) {
    for (BuildGoal dependant : dependants.getOrDefault(derivation, List.of())) {
      if (unmet.merge(dependant.path(), -1, Integer::sum) == 0) {
        ready.add(dependant);
      }
    }
  }
}
