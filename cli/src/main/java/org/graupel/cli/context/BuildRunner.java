package org.graupel.cli.context;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import org.graupel.api.Graupel;
import org.graupel.cli.args.Flag;
import org.graupel.cli.output.ConsoleReporter;
import org.graupel.cli.process.ByteStrings;
import org.graupel.store.BuildEvent;
import org.graupel.store.BuildException;
import org.graupel.store.DerivedPath;
import org.graupel.store.RealisedPath;
import org.graupel.store.RootStore;
import org.graupel.store.StorePath;

/** Builds for a command: announces the plan, waits for the results, and links to them. */
public record BuildRunner(Graupel engine, ConsoleReporter reporter, boolean repairs) {
  public static final Flag CHECK = Flag.of("--check", "Build again, and fail if an output differs");

  private static final int ENDED_BY_SIGINT = 130;
  private static final int INTERRUPT_LAG_MILLIS = 1000;

  public void announce(List<DerivedPath> paths) {
    reporter.announce(engine.plan(paths));
  }

  /** Returns one result for each path, in the same order. */
  public List<RealisedPath> realise(List<DerivedPath> paths) throws InterruptedException {
    return realise(paths, false);
  }

  /**
   * Like {@link #realise(List)}. With {@code again}, it rebuilds valid outputs and fails if they
   * differ.
   */
  public List<RealisedPath> realise(List<DerivedPath> paths, boolean again)
      throws InterruptedException {
    reporter.clearStatus();
    if (repairs && !again) {
      try {
        return engine.repair(paths, this::report);
      } finally {
        reporter.clearStatus();
      }
    }
    CompletableFuture<List<RealisedPath>> results =
        again ? engine.check(paths, this::report) : engine.realise(paths, this::report);
    try {
      return results.get();
    } catch (InterruptedException e) {
      results.cancel(true);
      throw e;
    } catch (ExecutionException e) {
      if (e.getCause() instanceof BuildException build
          && build.exitCode().orElse(0) == ENDED_BY_SIGINT) {
        // Ctrl-C also reaches the builder, which may exit before our own interrupt arrives. Wait
        // for that, so as to report an interruption and not a failed build.
        Thread.sleep(INTERRUPT_LAG_MILLIS);
      }
      if (e.getCause() instanceof BuildException build && !again) {
        FailedRequests.explain(engine, build, paths);
      }
      throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
    } finally {
      reporter.clearStatus();
    }
  }

  /** Makes a link that the user asked for, or warns that the store cannot hold it. */
  public boolean link(Path link, StorePath path) {
    return link(link, path, true);
  }

  /**
   * Makes a link. If the store cannot hold links, a default {@code result} link is skipped
   * silently, unless a stale link is in its place.
   */
  public boolean link(Path link, StorePath path, boolean requested) {
    Optional<RootStore> roots = engine.store().capability(RootStore.class);
    if (roots.isEmpty()
        || !roots.get().takesLinks()
        || !engine.store().realPath(path).getFileSystem().equals(link.getFileSystem())) {
      if (requested || Files.isSymbolicLink(link)) {
        reporter
            .terminal()
            .warn(
                "not making the link '%s': the store '%s' cannot hold links on this machine's disk"
                    .formatted(ByteStrings.of(link), engine.store().uri()));
      }
      return false;
    }
    roots.get().addPermanentRoot(link, path);
    return true;
  }

  /** The suffix of the link for an output, such as {@code -dev} in {@code result-dev}. */
  public static String suffix(String output) {
    String name = output.substring(output.lastIndexOf('^') + 1);
    return name.equals("out") ? "" : "-" + name;
  }

  private void report(BuildEvent event) {
    if (event instanceof BuildEvent.Planned planned) {
      reporter.announce(planned.plan());
    }
    reporter.show(event);
  }
}
