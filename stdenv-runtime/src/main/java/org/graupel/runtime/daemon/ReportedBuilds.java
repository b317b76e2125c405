package org.graupel.runtime.daemon;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.graupel.store.BuildException;
import org.graupel.store.DerivedPath;
import org.graupel.store.RealisedPath;
import org.graupel.store.StorePath;
import org.graupel.store.internal.derivation.OutputFinder;
import org.graupel.store.internal.protocol.BuildResult;

/** Builds for a client that wants to know how each of its requests has ended. */
record ReportedBuilds(ServedStore served, ClientInput client, ClientOutput out) {
  /** One result for each request, even if builds fail. */
  List<BuildResult> run(List<DerivedPath> requests, long mode)
      throws IOException, InterruptedException {
    try {
      return served.realise(requests, mode, client, out::event).stream()
          .map(result -> BuildResult.built(served.realisations(result)))
          .toList();
    } catch (BuildException e) {
      Map<StorePath, BuildException> failures = new LinkedHashMap<>(Map.of(e.derivation(), e));
      for (Throwable other : e.getSuppressed()) {
        if (other instanceof BuildException failure) {
          failures.put(failure.derivation(), failure);
        } else {
          out.log("error: " + other.getMessage());
        }
      }
      List<BuildResult> results =
          requests.stream().map(request -> afterFailure(request, failures)).toList();
      // Only the log can tell why a dependency has failed.
      requests.forEach(
          request ->
              failures
                  .keySet()
                  .removeIf(
                      path ->
                          request instanceof DerivedPath.Built built
                              && built.derivation().equals(path)));
      failures.values().forEach(failure -> out.log("error: " + failure.getMessage()));
      return results;
    }
  }

  private BuildResult afterFailure(DerivedPath request, Map<StorePath, BuildException> failures) {
    if (!(request instanceof DerivedPath.Built built)) {
      return served.store.isValid(((DerivedPath.Opaque) request).path())
          ? BuildResult.built(List.of())
          : BuildResult.dependencyFailed(
              "cannot substitute '" + request.print(served.store.directory()) + "'");
    }
    BuildException own = failures.get(built.derivation());
    if (own != null) {
      return BuildResult.failed(own);
    }
    Map<String, StorePath> outputs =
        new OutputFinder(served.store, served.derivations)
            .paths(built.derivation(), built.outputs());
    return !outputs.isEmpty()
            && outputs.size() >= built.outputs().size()
            && outputs.values().stream().allMatch(served.store::isValid)
        ? BuildResult.built(served.realisations(new RealisedPath(request, outputs)))
        : BuildResult.dependencyFailed(
            "Cannot build '"
                + served.store.directory().print(built.derivation())
                + "'.\nReason: a dependency, or another build of the same request, failed.");
  }
}
