package org.graupel.runtime.build;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import com.google.common.collect.Maps;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.graupel.runtime.sandbox.Sandbox;
import org.graupel.runtime.util.ExecutableFinder;
import org.graupel.runtime.util.ShellQuoting;
import org.graupel.store.BuildStore;
import org.graupel.store.Bytes;
import org.graupel.store.Derivation;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.Nar;
import org.graupel.store.NarSource;
import org.graupel.store.RootStore;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.nar.HashRewriter;
import org.graupel.store.internal.util.FileTrees;
import org.graupel.store.internal.util.PathCodec;
import org.jspecify.annotations.Nullable;

/**
 * Runs a builder on the host, for {@code sandbox = false}. It writes to the store itself, so an
 * output that is valid already is built under another hash, which is changed back afterwards.
 */
final class UnconfinedBuild {
  private final BuildContext context;
  private final @Nullable ExternalBuilder helper;
  private final Path storeFolder;

  /** Maps each output's final path to the path at which it is built. */
  private final Map<StorePath, StorePath> places = new TreeMap<>();

  private final Map<String, String> redirections = new HashMap<>();

  /** With a {@code helper}, that runs in place of the builder. */
  UnconfinedBuild(BuildContext context, @Nullable ExternalBuilder helper) {
    this.context = context;
    this.helper = helper;
    this.storeFolder = Path.of(context.store().directory().path());
    for (Derivation.Output output : context.derivation().outputs().values()) {
      StorePath path = output.path();
      places.put(path, path);
      if (context.store().isValid(path)) {
        StorePath other =
            context
                .store()
                .directory()
                .outputPath(
                    path.name(), "out", HashAlgorithm.SHA256.hash(Bytes.utf8("again:" + path)));
        places.put(path, other);
        redirections.put(path.hashPart(), other.hashPart());
      }
    }
  }

  /** Whether the store's files lie at their logical paths, as such a build needs. */
  static boolean isPossible(Store store, StorePath derivation) {
    return store.capability(BuildStore.class).isPresent()
        && store.realPath(derivation).equals(Path.of(store.directory().print(derivation)));
  }

  void run() throws IOException {
    if (!isPossible(context.store(), context.goal().path())) {
      throw context
          .errors()
          .refused("an external builder needs a store whose files lie at '" + storeFolder + "'");
    } else if (helper == null && Files.exists(Path.of(BuilderInvocation.HOME))) {
      throw new StoreException(
          "home directory '"
              + BuilderInvocation.HOME
              + "' exists; remove it, since a build without a sandbox could read it");
    }
    Path aside = Files.createDirectory(context.buildDirectory().folder().resolve("aside"));
    try (RootStore.TemporaryRoots roots =
        context
            .store()
            .capability(RootStore.class)
            .map(RootStore::openTemporaryRoots)
            .orElse(null)) {
      if (roots != null) {
        roots.add(places.values());
      }
      try {
        // Existing files may belong to a path under repair, and must then survive a failed build.
        for (StorePath place : places.values()) {
          move(storeFolder.resolve(place.toString()), aside.resolve(place.toString()));
        }
        context.ended(BuilderProcess.run(context, script()));
        collect();
      } finally {
        for (StorePath place : places.values()) {
          FileTrees.delete(storeFolder.resolve(place.toString()));
          move(aside.resolve(place.toString()), storeFolder.resolve(place.toString()));
        }
      }
    }
  }

  /**
   * The start script. A watcher process kills the builder's process group when standard input
   * closes.
   */
  private String script() throws IOException {
    Path folder = context.buildDirectory().buildFolder().toRealPath();
    BuilderInvocation invocation =
        new BuilderInvocation(
            context,
            helper != null ? Sandbox.BUILD_TOP : PathCodec.toBytes(folder).toText(),
            redirections);
    invocation.writeFiles(folder);
    List<String> words = new ArrayList<>();
    Map<Bytes, Bytes> variables = invocation.variables();
    List<Bytes> command = invocation.command();
    if (helper != null) {
      Map<Bytes, Bytes> own = new TreeMap<>();
      context
          .settings()
          .environment
          .forEach((name, value) -> own.put(Bytes.utf8(name), Bytes.utf8(value)));
      variables = own;
      command =
          helper.prepare(
              context,
              invocation,
              Maps.transformValues(
                  context.derivation().knownOutputs(), path -> places.getOrDefault(path, path)),
              folder);
    }
    variables.forEach((name, value) -> words.add(Sandbox.raw(name) + "=" + Sandbox.raw(value)));
    // env would take a builder with '=' in its path for a variable, so run it through nice.
    words.addAll(List.of(ExecutableFinder.find("nice", null).orElse("/usr/bin/nice"), "-n0", "--"));
    command.forEach(word -> words.add(Sandbox.raw(word)));
    return "cd "
        + ShellQuoting.quote(Sandbox.raw(PathCodec.toBytes(folder)))
        + " || exit\n"
        + "exec setsid /bin/sh -c 'exec 3<&0 </dev/null; ( (read -r _ <&3; kill -KILL 0) >/dev/null 2>&1 & ); exec env -i -- \"$@\" 3<&-' sh "
        + words.stream().map(ShellQuoting::quote).collect(Collectors.joining(" "))
        + "\n";
  }

  private void collect() throws IOException {
    Map<String, String> back = new HashMap<>();
    redirections.forEach((own, other) -> back.put(other, own));
    for (Map.Entry<StorePath, StorePath> place : places.entrySet()) {
      Path built = storeFolder.resolve(place.getValue().toString());
      Path target = context.buildDirectory().outputFolder().resolve(place.getKey().toString());
      if (back.isEmpty()) {
        move(built, target);
      } else if (Files.exists(built, NOFOLLOW_LINKS)) {
        FileTrees.canonicalise(built);
        try (InputStream nar = new HashRewriter(NarSource.of(built).open(), back)) {
          Nar.restore(nar, target);
        }
      }
    }
  }

  /**
   * Moves a file if it exists. A read-only directory is made writable first, since only root could
   * move it otherwise.
   */
  private static void move(Path from, Path to) throws IOException {
    if (Files.isDirectory(from, NOFOLLOW_LINKS)) {
      Set<PosixFilePermission> permissions = Files.getPosixFilePermissions(from);
      FileTrees.makePrivate(from);
      Files.setPosixFilePermissions(Files.move(from, to), permissions);
    } else if (Files.exists(from, NOFOLLOW_LINKS)) {
      Files.move(from, to);
    }
  }
}
