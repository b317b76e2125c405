package org.graupel.cli.context;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.graupel.api.Graupel;
import org.graupel.store.BuildException;
import org.graupel.store.DerivedPath;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;

/** Says which of the derivations that a command asked for are lost with a failed build. */
final class FailedRequests {
  private final Store store;
  private final BuildException failure;
  private final Set<StorePath> failed = new HashSet<>();
  private final Set<StorePath> unbuilt;
  private final Map<StorePath, Integer> failedInputs = new HashMap<>();

  private FailedRequests(Store store, BuildException failure, List<StorePath> unbuilt) {
    this.store = store;
    this.failure = failure;
    this.unbuilt = Set.copyOf(unbuilt);
    failed.add(failure.derivation());
    for (Throwable other : failure.getSuppressed()) {
      if (other instanceof BuildException build) {
        failed.add(build.derivation());
      }
    }
  }

  /** Attaches the lost requests to the failure, as suppressed exceptions. */
  static void explain(Graupel engine, BuildException failure, List<DerivedPath> paths) {
    try {
      new FailedRequests(engine.store(), failure, engine.plan(paths).builds()).explain(paths);
    } catch (StoreException _) {
      // The failure itself is reported in any case, and a second error would only distract.
    }
  }

  private void explain(List<DerivedPath> paths) {
    List<DerivedPath.Built> requests =
        paths.stream()
            .filter(DerivedPath.Built.class::isInstance)
            .map(DerivedPath.Built.class::cast)
            .distinct()
            .toList();
    if (failed.size() == 1
        && requests.stream().anyMatch(each -> failed.contains(each.derivation()))) {
      return;
    }
    List<String> lost = new ArrayList<>();
    for (DerivedPath.Built request : requests) {
      StorePath path = request.derivation();
      if (isLost(path)) {
        lost.add("'" + request.print(store.directory()) + "'");
      }
      if (isLost(path) && !failed.contains(path)) {
        int count = failedInputs(path);
        failure.addSuppressed(
            new StoreException(
                "Cannot build '%s'.\nReason: %d %s failed."
                    .formatted(
                        store.directory().print(path),
                        count,
                        count == 1 ? "dependency" : "dependencies")));
      }
    }
    if (lost.size() > 1 && failed.size() > 1) {
      failure.addSuppressed(new StoreException("build of " + String.join(", ", lost) + " failed"));
    }
  }

  private boolean isLost(StorePath path) {
    return failed.contains(path) || (unbuilt.contains(path) && failedInputs(path) > 0);
  }

  private int failedInputs(StorePath path) {
    Integer known = failedInputs.get(path);
    if (known != null) {
      return known;
    }
    int count = 0;
    for (StorePath input : Stores.readDerivation(store, path).inputDrvs().keySet()) {
      count += isLost(input) ? 1 : 0;
    }
    failedInputs.put(path, count);
    return count;
  }
}
