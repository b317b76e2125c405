package org.graupel.runtime;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.graupel.store.PathInfo;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.FileTrees;
import org.jspecify.annotations.Nullable;

/**
 * A program that runs on the host, with a store at its logical directory. Files, network, terminal
 * and user are the host's, except that this directory hides whatever the host has there.
 *
 * <p>From a store that is not on disk it runs on a temporary copy, so close it only after the
 * program has ended.
 */
public final class StoreCommand implements AutoCloseable {
  private final List<String> words = new ArrayList<>();
  private @Nullable Workspace copies;

  private StoreCommand() {}

  /**
   * A command that can use the closure of {@code paths}.
   *
   * @param command the program, by its logical path or as the host finds it, and its arguments
   * @throws StoreException if a path is not valid, or bubblewrap is needed and missing
   */
  public static StoreCommand of(
      Store store, BuildSettings settings, Collection<StorePath> paths, List<String> command) {
    StoreCommand result = new StoreCommand();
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
      if (!Workspace.isOnDisk(real)) {
        if (copies == null) {
          copies = Workspace.open(store);
        }
        real = copies.onDisk(info.path());
      }
      files.add(real.toAbsolutePath());
    }
    Path logical = Path.of(store.directory().path());
    if (!files.stream().allMatch(file -> logical.equals(file.getParent()))) {
      words.add(
          HostPrograms.find(settings.bubblewrap, null)
              .orElseThrow(
                  () -> new StoreException(SandboxStatus.explain(SandboxStatus.NOT_FOUND, ""))));
      words.add("--unshare-user-try");
      mirrorHost(logical.getRoot(), logical, words);
      mountStore(files, logical, words);
      words.add("--");
      passSignals(words);
    }
  }

  /**
   * Shows a folder of the host with room for the store below it. Where the host lacks the mount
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

  private static void mountStore(List<Path> files, Path logical, List<String> words)
      throws IOException {
    if (files.stream().map(Path::getParent).distinct().count() == 1) {
      Collections.addAll(
          words, "--ro-bind", String.valueOf(files.getFirst().getParent()), logical.toString());
      return;
    }
    Collections.addAll(words, "--tmpfs", logical.toString());
    for (Path file : files) {
      bind("--ro-bind", file, logical.resolve(file.getFileName()), words);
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

  /**
   * Bubblewrap stays as the program's parent. So it must outlast a Ctrl-C that the program handles,
   * and take the program with it when it is killed. Where the host's tools cannot arrange that, it
   * does neither.
   */
  private static void passSignals(List<String> words) {
    Optional<String> env = HostPrograms.find("env", null);
    Optional<String> setpriv = HostPrograms.find("setpriv", null);
    if (env.isPresent() && setpriv.isPresent()) {
      List<String> inside =
          List.of(
              env.get(), "--default-signal=INT,QUIT", setpriv.get(), "--pdeathsig", "TERM", "--");
      if (HostPrograms.succeeds(Stream.concat(inside.stream(), Stream.of(env.get())).toList())) {
        words.addAll(0, List.of(env.get(), "--ignore-signal=INT,QUIT"));
        words.addAll(inside);
      }
    }
  }
}
