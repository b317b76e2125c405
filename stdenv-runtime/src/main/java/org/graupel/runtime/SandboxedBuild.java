package org.graupel.runtime;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.graupel.store.BuildException;
import org.graupel.store.Store;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;

/** Runs a builder under bubblewrap, where it sees its inputs and the host's paths that it may. */
final class SandboxedBuild {
  private SandboxedBuild() {}

  static void run(Attempt attempt, List<SandboxPath> fromHost) throws IOException {
    Sandbox sandbox =
        new Sandbox(attempt.settings(), attempt.workspace(), attempt.store().directory());
    mount(attempt, sandbox, fromHost);
    BuilderInvocation invocation = new BuilderInvocation(attempt, Sandbox.BUILD_TOP, Map.of());
    invocation.writeFiles(attempt.workspace().buildFolder());
    int exitCode =
        BuilderProcess.run(
            attempt,
            sandbox.script(
                invocation.command(),
                invocation.variables(),
                attempt.derivation().isFixedOutput()));
    String said = attempt.log().lastLine();
    boolean killed = exitCode > 128;
    if (exitCode != 0 && !sandbox.started() && !killed && !said.startsWith("bwrap: execvp ")) {
      throw attempt
          .failures()
          .of(BuildException.Kind.SANDBOX_UNAVAILABLE, SandboxStatus.explain(exitCode, said));
    }
    attempt.ended(exitCode);
  }

  private static void mount(Attempt attempt, Sandbox sandbox, List<SandboxPath> fromHost)
      throws IOException {
    Store store = attempt.store();
    Set<StorePath> visible = new TreeSet<>(attempt.inputs());
    for (SandboxPath path : fromHost) {
      StorePath owner =
          store.directory().enclosing(path.source().toString()).filter(store::isValid).orElse(null);
      Path source = path.source();
      if (owner != null) {
        Stores.closure(store, Set.of(owner)).forEach(info -> visible.add(info.path()));
        source =
            attempt
                .workspace()
                .onDisk(owner)
                .resolve(Path.of(store.directory().print(owner)).relativize(source));
      }
      if (Files.exists(source, NOFOLLOW_LINKS)) {
        if (owner == null || !path.target().equals(path.source())) {
          sandbox.addHostPath(source, path.target());
        }
      } else if (!path.optional()) {
        throw attempt
            .failures()
            .of(
                BuildException.Kind.HOST_PATH_UNAVAILABLE,
                "'" + source + "' is in 'sandbox-paths', but does not exist");
      }
    }
    // An output that is being built again may be in the closure of a sandbox path.
    attempt.derivation().outputs().values().forEach(output -> visible.remove(output.path()));
    for (StorePath input : visible) {
      sandbox.addInput(attempt.workspace().onDisk(input), input);
    }
  }
}
