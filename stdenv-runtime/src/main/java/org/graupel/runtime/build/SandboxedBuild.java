package org.graupel.runtime.build;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.graupel.runtime.config.SandboxPath;
import org.graupel.runtime.sandbox.Sandbox;
import org.graupel.runtime.sandbox.SandboxShell;
import org.graupel.runtime.sandbox.SandboxStatus;
import org.graupel.store.BuildException;
import org.graupel.store.Store;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.util.FileTrees;
import org.jspecify.annotations.Nullable;

/** Runs a builder under bubblewrap, where it sees only its inputs and the allowed host paths. */
final class SandboxedBuild {
  private SandboxedBuild() {}

  static void run(BuildContext context, List<SandboxPath> fromHost, @Nullable SandboxShell shell)
      throws IOException {
    Sandbox sandbox =
        new Sandbox(
            context.settings(), context.buildDirectory().folder(), context.store().directory());
    if (shell != null) {
      shell.addTo(sandbox);
    }
    mount(context, sandbox, fromHost);
    Path socket = context.daemonSocket();
    if (socket != null) {
      sandbox.addHostPath(socket, RecursiveNix.IN_SANDBOX);
    }
    BuilderInvocation invocation = new BuilderInvocation(context, Sandbox.BUILD_TOP, Map.of());
    invocation.writeFiles(context.buildDirectory().buildFolder());
    int exitCode =
        BuilderProcess.run(
            context,
            sandbox.script(
                invocation.command(), invocation.variables(), context.goal().hasNetwork()));
    String said = context.log().lastLine();
    boolean killed = exitCode > 128;
    if (exitCode != 0 && !sandbox.started() && !killed && !said.startsWith("bwrap: execvp ")) {
      throw context
          .errors()
          .of(BuildException.Kind.SANDBOX_UNAVAILABLE, SandboxStatus.explain(exitCode, said));
    }
    context.ended(exitCode);
  }

  private static void mount(BuildContext context, Sandbox sandbox, List<SandboxPath> fromHost)
      throws IOException {
    Store store = context.store();
    Set<StorePath> visible = new TreeSet<>(context.inputs());
    for (SandboxPath path : fromHost) {
      StorePath owner =
          store.directory().enclosing(path.source().toString()).filter(store::isValid).orElse(null);
      Path source = path.source();
      if (owner != null) {
        Stores.closure(store, Set.of(owner)).forEach(info -> visible.add(info.path()));
        source =
            context
                .buildDirectory()
                .onDisk(owner)
                .resolve(Path.of(store.directory().print(owner)).relativize(source));
      }
      if (Files.exists(source, NOFOLLOW_LINKS)) {
        if (owner == null || !path.target().equals(path.source())) {
          sandbox.addHostPath(source, path.target());
        }
      } else if (!path.optional()) {
        throw context
            .errors()
            .of(
                BuildException.Kind.HOST_PATH_UNAVAILABLE,
                "'" + source + "' is in 'sandbox-paths', but does not exist");
      }
    }
    // An output that is being built again may be in the closure of a sandbox path.
    context.derivation().outputs().values().forEach(output -> visible.remove(output.path()));
    for (StorePath input : visible) {
      sandbox.addInput(context.buildDirectory().onDisk(input), input.toString());
    }
    Set<String> taken = new HashSet<>();
    visible.forEach(path -> taken.add(path.toString()));
    context.derivation().outputs().values().forEach(output -> taken.add(output.path().toString()));
    for (SandboxPath path : fromHost) {
      addHostStore(sandbox, path, Path.of(store.directory().path()), taken);
    }
  }

  /**
   * Mounts the entries of the host's store one by one. Mounting a path such as {@code /nix} whole
   * would hide the directory in which the outputs are written.
   */
  private static void addHostStore(
      Sandbox sandbox, SandboxPath path, Path directory, Set<String> taken) throws IOException {
    Path source = path.source().resolve(path.target().relativize(directory));
    if (directory.startsWith(path.target()) && Files.isDirectory(source)) {
      for (Path entry : FileTrees.children(source)) {
        String name = String.valueOf(entry.getFileName());
        // Skip lock files and the directories of running builds, which may vanish before they are
        // mounted.
        if (!name.matches("\\..*|tmp-.*|.*\\.(lock|chroot)") && taken.add(name)) {
          sandbox.addInput(entry, name);
        }
      }
    }
  }
}
