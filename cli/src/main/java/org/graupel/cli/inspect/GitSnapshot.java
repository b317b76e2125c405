package org.graupel.cli.inspect;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.CommandException;
import org.graupel.cli.process.ProcessEnvironment;
import org.graupel.store.StoreException;

/**
 * Checks out temporary copies of the Git repository around a Nix file. It runs the installed {@code
 * git}, so that the copies get the same line endings and filters as the working tree.
 */
final class GitSnapshot implements AutoCloseable {
  private final ProcessEnvironment process;
  private final Path root;
  private final Path file;
  private final List<Path> copies = new ArrayList<>();

  private GitSnapshot(ProcessEnvironment process, Path root, Path file) {
    this.process = process;
    this.root = root;
    this.file = file;
  }

  static GitSnapshot around(ProcessEnvironment process, String name) {
    try {
      Path file = process.path(name).toRealPath();
      for (Path folder = file; folder != null; folder = folder.getParent()) {
        if (Files.exists(folder.resolve(".git"))) {
          return new GitSnapshot(process, folder, file);
        }
      }
      throw new CommandException("'" + ByteStrings.of(file) + "' is not in a Git repository");
    } catch (IOException e) {
      throw StoreException.of("reading '" + ByteStrings.of(process.path(name)) + "'", e);
    }
  }

  /** The file in the working tree. */
  Path file() {
    return file;
  }

  /** The hash of the commit that a name such as {@code HEAD~2} stands for. */
  String commit(String revision) throws InterruptedException {
    String said =
        git(
            "'" + ByteStrings.of(root) + "' has no revision '" + revision + "'",
            Map.of(),
            "rev-parse",
            "--verify",
            "--quiet",
            "--end-of-options",
            revision + "^{commit}");
    return ByteStrings.split(said, "\n").getLast();
  }

  /** Checks out a commit, and returns the file's copy. It exists until this object is closed. */
  Path at(String commit) throws InterruptedException {
    try {
      Path scratch = Files.createTempDirectory("graupel-review").toRealPath();
      copies.add(scratch);
      Path copy = mirror(scratch.resolve("tree"));
      Map<String, String> index =
          Map.of("GIT_INDEX_FILE", ByteStrings.of(scratch.resolve("index")));
      String failure = "cannot check out " + commit;
      git(failure, index, "read-tree", commit);
      git(failure, index, "checkout-index", "--all", "--prefix=" + ByteStrings.of(copy) + "/");
      linkSubmodules(copy);
      Path found = copy.resolve(root.relativize(file));
      if (!Files.exists(found, NOFOLLOW_LINKS)) {
        throw new CommandException("'" + ByteStrings.of(file) + "' is not in commit " + commit);
      }
      return found;
    } catch (IOException e) {
      throw StoreException.of("checking out " + commit, e);
    }
  }

  /**
   * Makes an empty directory for the checkout. It has the repository's name, since that name can
   * enter store paths. Its parents link to the repository's neighbours, since code may import
   * {@code ../neighbour}.
   */
  private Path mirror(Path top) throws IOException {
    Path original = requireNonNull(root.getRoot());
    Path copy = Files.createDirectory(top);
    for (Path name : root) {
      if (Files.isReadable(original)) {
        try (DirectoryStream<Path> others =
            Files.newDirectoryStream(original, other -> !other.endsWith(name))) {
          for (Path other : others) {
            Files.createSymbolicLink(copy.resolve(other.getFileName()), other);
          }
        }
      }
      original = original.resolve(name);
      copy = Files.createDirectory(copy.resolve(name));
    }
    return copy;
  }

  /**
   * Links each submodule to its working tree. Submodules are the only empty directories in a
   * checkout.
   */
  private void linkSubmodules(Path copy) throws IOException {
    if (Files.exists(copy.resolve(".gitmodules"))) {
      for (Path folder : below(copy)) {
        if (Files.isDirectory(folder, NOFOLLOW_LINKS) && below(folder).size() == 1) {
          Files.delete(folder);
          Files.createSymbolicLink(folder, root.resolve(copy.relativize(folder)));
        }
      }
    }
  }

  private String git(String failure, Map<String, String> variables, String... words)
      throws InterruptedException {
    ProcessBuilder git =
        new ProcessBuilder(Stream.concat(Stream.of("git"), Stream.of(words)).toList())
            .directory(root.toFile())
            .redirectErrorStream(true);
    git.environment().clear();
    git.environment().putAll(process.environment());
    git.environment().putAll(variables);
    try {
      Process child = git.start();
      String said = ByteStrings.decode(child.getInputStream().readAllBytes()).strip();
      if (child.waitFor() != 0) {
        throw new CommandException((failure + "\n" + said).strip());
      }
      return said;
    } catch (IOException e) {
      throw StoreException.of("running git", e);
    }
  }

  /** A directory and everything in it, parents first. Symbolic links are not followed. */
  private static List<Path> below(Path folder) throws IOException {
    try (Stream<Path> walk = Files.walk(folder)) {
      return walk.toList();
    }
  }

  @Override
  public void close() {
    for (Path scratch : copies) {
      try {
        // This deletes the links to the repository's neighbours without following them.
        MoreFiles.deleteRecursively(scratch, RecursiveDeleteOption.ALLOW_INSECURE);
      } catch (IOException e) {
        throw StoreException.of("deleting '" + ByteStrings.of(scratch) + "'", e);
      }
    }
  }
}
