package org.graupel.runtime.shell;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.graupel.runtime.config.BuildSettings;
import org.graupel.runtime.goal.BuildDirectory;
import org.graupel.runtime.sandbox.SandboxStatus;
import org.graupel.runtime.util.ExecutableFinder;
import org.graupel.runtime.util.Scripts;
import org.graupel.runtime.util.ShellQuoting;
import org.graupel.store.PathInfo;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.util.FileTrees;
import org.jspecify.annotations.Nullable;

/**
 * A program that runs on the host, with a store at its logical directory. Files, network, terminal
 * and user are the host's, and what the host has in that directory stays visible.
 *
 * <p>From a store that is not on disk it runs on a temporary copy, so close it only after the
 * program has ended.
 */
public final class StoreProcessLauncher implements AutoCloseable {
  /** Bubblewrap accepts at most 9000 arguments. */
  private static final int MOUNTS_PER_RUN = 2000;

  private final List<String> words = new ArrayList<>();
  private @Nullable BuildDirectory copies;

  private StoreProcessLauncher() {}

  /**
   * A command that can use the closure of {@code paths}.
   *
   * @param command the program, by its logical path or as the host finds it, and its arguments
   * @throws StoreException if a path is not valid, or bubblewrap is needed and missing
   */
  public static StoreProcessLauncher of(
      Store store, BuildSettings settings, Collection<StorePath> paths, List<String> command) {
    StoreProcessLauncher result = new StoreProcessLauncher();
    try {
      result.showClosure(store, settings, paths);
    } catch (IOException e) {
      result.close();
      throw StoreException.of("mounting the store at '" + store.directory().path() + "'", e);
    } catch (RuntimeException e) {
      result.close();
      throw e;
    }
    result.words.addAll(command);
    return result;
  }

  /**
   * A new builder for the process. Unless the store really lies at its logical directory, that is a
   * bubblewrap which waits for the program and passes on its exit code. Destroying it sends the
   * program SIGTERM.
   */
  public ProcessBuilder processBuilder() {
    return new ProcessBuilder(new ArrayList<>(words));
  }

  /** Whether it runs on temporary copies, which {@link #close} deletes. */
  public boolean hasCopies() {
    return copies != null;
  }

  @Override
  public void close() {
    if (copies != null) {
      try {
        copies.close();
      } catch (IOException e) {
        throw StoreException.of("deleting '" + copies.folder() + "'", e);
      }
    }
  }

  private void showClosure(Store store, BuildSettings settings, Collection<StorePath> paths)
      throws IOException {
    List<Path> files = new ArrayList<>();
    for (PathInfo info : Stores.closure(store, paths)) {
      Path real = store.realPath(info.path());
      if (!BuildDirectory.isOnDisk(real)) {
        real = buildDirectory(store).onDisk(info.path());
      }
      files.add(real.toAbsolutePath());
    }
    Path logical = Path.of(store.directory().path());
    List<Path> folders =
        files.stream().map(file -> requireNonNull(file.getParent())).distinct().toList();
    if (folders.isEmpty() || isInPlace(folders, logical)) {
      return;
    }
    String bubblewrap =
        ExecutableFinder.find(settings.bubblewrap, null)
            .orElseThrow(
                () -> new StoreException(SandboxStatus.explain(SandboxStatus.NOT_FOUND, "")));
    if (hasEntries(logical)) {
      Collections.addAll(
          words,
          "/bin/sh",
          "-c",
          Scripts.read("mount-store.sh"),
          "sh",
          bubblewrap,
          logical.toString());
      folders.forEach(folder -> words.add(folder.toString()));
    } else {
      mountAlone(store, bubblewrap, files, folders.size() == 1 ? folders.getFirst() : null);
    }
    words.add("--");
    SignalRelay signals = SignalRelay.ofHost();
    words.addAll(0, signals.outside());
    words.addAll(signals.inside());
  }

  /**
   * Whether the store's files are already at the logical directory, as they are inside another such
   * command.
   */
  private static boolean isInPlace(List<Path> folders, Path logical) throws IOException {
    return folders.size() == 1
        && Files.isDirectory(logical)
        && Files.isSameFile(folders.getFirst(), logical);
  }

  private static boolean hasEntries(Path folder) throws IOException {
    if (!Files.isDirectory(folder) || !Files.isReadable(folder)) {
      return false;
    }
    try (Stream<Path> entries = Files.list(folder)) {
      return entries.findAny().isPresent();
    }
  }

  /**
   * Mounts the store on a host that has no store directory. No shell is involved, so all variables
   * pass unchanged.
   *
   * @param common the folder that holds all the files, if there is one
   */
  private void mountAlone(Store store, String bubblewrap, List<Path> files, @Nullable Path common)
      throws IOException {
    Path logical = Path.of(store.directory().path());
    Path folder =
        common == null && files.size() > MOUNTS_PER_RUN
            ? gather(files, bubblewrap, buildDirectory(store).folder())
            : common;
    words.addAll(nextRun(bubblewrap));
    mirrorHost(logical.getRoot(), logical, words);
    if (folder != null) {
      Collections.addAll(words, "--ro-bind", folder.toString(), logical.toString());
    } else {
      Collections.addAll(words, "--tmpfs", logical.toString());
      bindAll(files, logical, words);
      Collections.addAll(words, "--remount-ro", logical.toString());
    }
  }

  /** The start of a nested bubblewrap command, which must die when the outer one is killed. */
  private List<String> nextRun(String bubblewrap) {
    return words.isEmpty()
        ? List.of(bubblewrap, "--unshare-user-try")
        : List.of(bubblewrap, "--unshare-user-try", "--die-with-parent");
  }

  private BuildDirectory buildDirectory(Store store) throws IOException {
    if (copies == null) {
      copies = BuildDirectory.open(store);
    }
    return copies;
  }

  /** Mounts the files of several directories into one, through nested runs of bubblewrap. */
  private Path gather(List<Path> files, String bubblewrap, Path scratch) throws IOException {
    Path folder = Files.createDirectory(scratch.resolve("store")).toRealPath();
    for (int start = 0; start < files.size(); start += MOUNTS_PER_RUN) {
      List<String> run = new ArrayList<>(nextRun(bubblewrap));
      Collections.addAll(run, "--dev-bind", "/", "/");
      bindAll(files.subList(start, Math.min(files.size(), start + MOUNTS_PER_RUN)), folder, run);
      // Use a script, since each run would otherwise count the arguments of the runs nested in
      // it.
      String script =
          run.stream()
              .map(ShellQuoting::quote)
              .collect(Collectors.joining(" ", "exec ", " -- \"$@\"\n"));
      Path file = Files.writeString(scratch.resolve("mount-" + start), script);
      Collections.addAll(words, "/bin/sh", file.toAbsolutePath().toString());
    }
    return folder;
  }

  /**
   * Mounts a host directory so that the store can be mounted below it. If the host lacks the mount
   * point, its parent is rebuilt entry by entry, so that nothing is created on the host.
   */
  private static void mirrorHost(Path folder, Path logical, List<String> words) throws IOException {
    if (Files.isDirectory(logical) && logical.toRealPath().equals(logical)) {
      Collections.addAll(words, "--dev-bind", "/", "/");
      return;
    }
    for (Path entry : FileTrees.children(folder)) {
      if (!logical.startsWith(entry)) {
        bind("--dev-bind-try", entry, entry, words);
      } else if (!entry.equals(logical) && Files.isDirectory(entry)) {
        mirrorHost(entry, logical, words);
      }
    }
  }

  private static void bindAll(List<Path> files, Path folder, List<String> words)
      throws IOException {
    for (Path file : files) {
      bind("--ro-bind", file, folder.resolve(file.getFileName()), words);
    }
  }

  private static void bind(String option, Path source, Path target, List<String> words)
      throws IOException {
    if (Files.isSymbolicLink(source)) {
      Collections.addAll(
          words, "--symlink", Files.readSymbolicLink(source).toString(), target.toString());
    } else {
      Collections.addAll(words, option, source.toString(), target.toString());
    }
  }
}
