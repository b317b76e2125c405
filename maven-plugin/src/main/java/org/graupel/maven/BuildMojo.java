package org.graupel.maven;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.Parameter;
import org.graupel.api.Evaluation;
import org.graupel.api.Graupel;
import org.graupel.api.Installable;
import org.graupel.store.DerivedPath;
import org.graupel.store.RealisedPath;
import org.graupel.store.Store;
import org.graupel.store.StorePath;
import org.jspecify.annotations.Nullable;

/** Builds a derivation, and copies its output. */
@Mojo(
    name = "build",
    defaultPhase = LifecyclePhase.GENERATE_RESOURCES,
    requiresProject = false,
    threadSafe = true)
public final class BuildMojo extends NixMojo {
  /** Where the output goes. Other files in a folder stay. Without it, the output is only built. */
  @Parameter(property = "graupel.output")
  private @Nullable File output;

  @Override
  void run(Graupel nix, Evaluation evaluation)
      throws IOException, InterruptedException, MojoFailureException {
    Store store = nix.store();
    String[] request =
        remember(
                evaluation,
                "build",
                () ->
                    onlyOne(installable(evaluation, Installable.Kind.PACKAGE).derivedPaths())
                        .print(store.directory()))
            .split("\\^", 2);
    StorePath path = store.directory().parse(request[0]);
    RealisedPath built =
        realise(
            nix,
            request.length == 1
                ? new DerivedPath.Opaque(path)
                : new DerivedPath.Built(
                    path, request[1].equals("*") ? Set.of() : Set.of(request[1].split(",", -1))));
    StorePath result = built.outputs().getOrDefault("out", built.paths().getFirst());
    if (output == null) {
      getLog().info("The output is " + store.realPath(result));
    } else {
      Path target = output.toPath();
      getLog()
          .info(
              OutputCopy.update(store, result, target, recordFile(target.toString()))
                  ? "Copied " + result + " to " + target
                  : target + " is up to date");
    }
  }

  private static DerivedPath onlyOne(List<DerivedPath> paths) {
    if (paths.size() != 1) {
      throw new IllegalArgumentException(
          "the value holds " + paths.size() + " derivations; choose one with graupel.attribute");
    }
    return paths.getFirst();
  }

  private static RealisedPath realise(Graupel nix, DerivedPath path)
      throws InterruptedException, MojoFailureException {
    CompletableFuture<List<RealisedPath>> build = nix.realise(List.of(path));
    try {
      return build.get().getFirst();
    } catch (ExecutionException e) {
      throw new MojoFailureException(Objects.requireNonNull(e.getCause()).getMessage());
    } finally {
      build.cancel(true);
    }
  }
}
