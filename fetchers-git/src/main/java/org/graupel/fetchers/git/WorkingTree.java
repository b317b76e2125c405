package org.graupel.fetchers.git;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import org.eclipse.jgit.dircache.DirCache;
import org.eclipse.jgit.dircache.DirCacheEntry;
import org.eclipse.jgit.dircache.DirCacheIterator;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.FileMode;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.treewalk.CanonicalTreeParser;
import org.eclipse.jgit.treewalk.EmptyTreeIterator;
import org.eclipse.jgit.treewalk.TreeWalk;
import org.graupel.fetchers.local.TrackedFiles;
import org.graupel.fetchers.spi.FetchCache;
import org.graupel.fetchers.spi.FetchContext;
import org.graupel.store.Bytes;
import org.graupel.store.Fetcher;
import org.graupel.store.Input;
import org.graupel.store.StoreException;
import org.graupel.store.internal.util.FileTrees;
import org.graupel.store.internal.util.PathCodec;
import org.jspecify.annotations.Nullable;

/**
 * The tracked files of a checkout, as they are now. JGit's own status is not used, since it would
 * run whatever filter programs the repository's configuration names.
 */
final class WorkingTree {
  private final Input input;
  private final FetchContext context;
  private final TrackedFiles tracked = new TrackedFiles();
  private boolean dirty;

  private WorkingTree(Input input, FetchContext context) {
    this.context = context;
    this.input = input;
  }

  static Fetcher.Fetched fetch(
      Input input, Path folder, @Nullable CommitVerifier verifier, FetchContext context)
      throws IOException, InterruptedException {
    WorkingTree tree = new WorkingTree(input, context);
    try (LocalRepository repository = LocalRepository.open(folder, context.environment())) {
      String branch = repository.branch();
      tree.scan(repository, folder, "");
      ObjectId commit = repository.git().resolve(Constants.HEAD);
      if (verifier != null && (tree.dirty || commit == null)) {
        throw new StoreException(
            "cannot verify the commit of '" + folder + "', since its Git tree is dirty");
      } else if (verifier != null) {
        verifier.verify(repository.git(), commit);
      }
      boolean counts = !tree.dirty && !input.flag("shallow");
      // Nix counts what a shallow clone has, but fails in its other worktrees.
      if (counts
          && repository.isLinked()
          && !repository.git().getObjectDatabase().getShallowCommits().isEmpty()) {
        throw new StoreException(
            "'"
                + folder
                + "' is a worktree of a shallow Git repository, which can only be fetched when `shallow = true;` is specified");
      }
      FetchCache.Entry facts =
          commit == null
              ? new FetchCache.Entry(Map.of(), true)
              : describe(repository.git(), commit, counts, context);
      Input locked = input.with("lastModified", facts.number("lastModified"));
      if (!tree.dirty) {
        locked =
            locked
                .with("ref", branch)
                .with("rev", ObjectId.toString(commit))
                .with("revCount", counts ? facts.number("revCount") : null);
      } else {
        context.dirty("Git tree '" + folder + "' is dirty");
        if (commit != null) {
          locked =
              locked
                  .with("dirtyRev", commit.name() + "-dirty")
                  .with("dirtyShortRev", commit.name().substring(0, 7) + "-dirty");
        }
      }
      return new Fetcher.Fetched(
          context.add(FetchContext.nameOf(input), folder.toRealPath(), tree.tracked), locked);
    }
  }

  /** Counting the commits of a large repository takes seconds, so the answer is kept. */
  private static FetchCache.Entry describe(
      Repository repository, ObjectId commit, boolean counts, FetchContext context)
      throws IOException {
    String[] key = {
      "git-commit",
      commit.name(),
      counts + " " + new TreeSet<>(repository.getObjectDatabase().getShallowCommits())
    };
    FetchCache.Entry known = context.cache().get(key);
    return known != null
        ? known
        : context.cache().put(CommitExporter.describe(repository, commit, !counts), key);
  }

  /** A folder on the way to the current entry. */
  private record Parent(boolean exists, boolean exported) {}

  private void scan(LocalRepository repository, Path folder, String prefix) throws IOException {
    ObjectId committed = repository.git().resolve("HEAD^{tree}");
    DirCache index = repository.index();
    IndexComparison comparison = new IndexComparison(repository, index);
    GitAttributes attributes =
        input.flag("exportIgnore") ? GitAttributes.ofIndex(repository, index) : null;
    List<Parent> parents = new ArrayList<>(List.of(new Parent(true, true)));
    try (TreeWalk walk = new TreeWalk(repository.git())) {
      walk.addTree(new DirCacheIterator(index));
      walk.addTree(
          committed == null
              ? new EmptyTreeIterator()
              : new CanonicalTreeParser(null, walk.getObjectReader(), committed));
      while (walk.next()) {
        parents.subList(walk.getDepth() + 1, parents.size()).clear();
        Parent parent = parents.getLast();
        String path = Bytes.unsafeWrap(walk.getRawPath()).toText();
        Path file = PathCodec.resolve(folder, Bytes.utf8(path));
        // Files under a directory that was replaced by a symlink count as deleted.
        BasicFileAttributes now = parent.exists() ? statIfAny(file) : null;
        boolean exported =
            parent.exported() && (attributes == null || !attributes.isExportIgnored(path));
        if (walk.isSubtree()) {
          parents.add(new Parent(now != null && now.isDirectory(), exported));
          walk.enterSubtree();
          continue;
        }
        DirCacheIterator staged = walk.getTree(0, DirCacheIterator.class);
        DirCacheEntry entry = staged == null ? null : staged.getDirCacheEntry();
        boolean isFile = now != null && (now.isRegularFile() || now.isSymbolicLink());
        if (isOnlySubmodule(walk) && (entry == null || !isFile)) {
          continue;
        } else if (entry == null) {
          dirty = true;
          continue;
        }
        boolean isMissing = !isFile && !entry.isAssumeValid();
        dirty =
            dirty
                || isMissing
                || isStaged(walk, entry)
                || entry.getStage() != 0
                || (isFile && now != null && comparison.differs(path, file, now, entry));
        // Nix keeps the folder of a missing file that is assumed to be unchanged.
        if (!parent.exists() || isMissing) {
          continue;
        }
        if (exported) {
          tracked.add(prefix + path);
        } else {
          tracked.addFolder(prefix + exportedPart(path, parents));
        }
      }
    }
    if (input.flag("submodules") && Files.isRegularFile(folder.resolve(".gitmodules"))) {
      String modules = Bytes.unsafeWrap(Files.readAllBytes(folder.resolve(".gitmodules"))).toText();
      for (String path : Submodules.parse(modules).keySet()) {
        scanSubmodule(folder, path, prefix);
      }
    }
  }

  /** libgit2 overlooks a new file that is assumed to be unchanged. */
  private static boolean isStaged(TreeWalk walk, DirCacheEntry entry) {
    return walk.getRawMode(1) == 0
        ? !entry.isAssumeValid()
        : walk.getRawMode(0) != walk.getRawMode(1) || !walk.idEqual(0, 1);
  }

  /** Adding, removing or moving a submodule does not make a tree dirty. */
  private static boolean isOnlySubmodule(TreeWalk walk) {
    return (walk.getRawMode(0) == 0 || FileMode.GITLINK.equals(walk.getRawMode(0)))
        && (walk.getRawMode(1) == 0 || FileMode.GITLINK.equals(walk.getRawMode(1)));
  }

  /** The deepest folder above an ignored file that is not itself ignored. It stays, even empty. */
  private static String exportedPart(String path, List<Parent> parents) {
    long depth = parents.stream().filter(Parent::exported).count() - 1;
    return String.join("/", List.of(path.split("/", -1)).subList(0, (int) depth));
  }

  private static @Nullable BasicFileAttributes statIfAny(Path file) throws IOException {
    try {
      return FileTrees.stat(file);
    } catch (NoSuchFileException e) {
      return null;
    }
  }

  private void scanSubmodule(Path parent, String path, String prefix) throws IOException {
    Path folder = PathCodec.resolve(parent.toRealPath(), Bytes.utf8(path));
    if (!Files.exists(folder.resolve(".git"))) {
      throw new StoreException(
          "the submodule '"
              + folder
              + "' is not checked out; run 'git submodule update --init --recursive'");
    } else if (path.isEmpty() || !folder.toRealPath().equals(folder)) {
      throw new StoreException("the submodule '" + path + "' is not a folder of '" + parent + "'");
    }
    tracked.addFolder(prefix + path);
    try (LocalRepository repository = LocalRepository.open(folder, context.environment())) {
      scan(repository, folder, prefix + path + "/");
    }
  }
}
