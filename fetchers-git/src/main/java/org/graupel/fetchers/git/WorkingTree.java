package org.graupel.fetchers.git;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.Map;
import java.util.TreeSet;
import org.eclipse.jgit.dircache.DirCache;
import org.eclipse.jgit.dircache.DirCacheEntry;
import org.eclipse.jgit.dircache.DirCacheIterator;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.FileMode;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.ObjectInserter;
import org.eclipse.jgit.lib.Ref;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.treewalk.EmptyTreeIterator;
import org.eclipse.jgit.treewalk.TreeWalk;
import org.eclipse.jgit.util.io.AutoLFInputStream;
import org.graupel.fetchers.FetchCache;
import org.graupel.fetchers.FetchContext;
import org.graupel.fetchers.TrackedFiles;
import org.graupel.store.Bytes;
import org.graupel.store.Fetcher;
import org.graupel.store.Input;
import org.graupel.store.StoreException;
import org.graupel.store.internal.FileNames;
import org.graupel.store.internal.FileTrees;

/**
 * The tracked files of a checkout, as they are now. JGit's own status is not used, since it would
 * run whatever filter programs the repository's configuration names.
 */
final class WorkingTree {
  private final Input input;
  private final TrackedFiles tracked = new TrackedFiles();
  private boolean dirty;

  private WorkingTree(Input input) {
    this.input = input;
  }

  static Fetcher.Fetched fetch(Input input, Path folder, FetchContext context) throws IOException {
    WorkingTree tree = new WorkingTree(input);
    Origin origin = Origin.at(folder);
    try (Repository repository = origin.open()) {
      tree.scan(repository, folder, "");
      Ref head = repository.exactRef(Constants.HEAD);
      ObjectId commit = head.getObjectId();
      boolean counts = !tree.dirty && !input.flag("shallow");
      FetchCache.Entry facts =
          commit == null
              ? new FetchCache.Entry(Map.of(), true)
              : describe(repository, commit, counts, context);
      Input locked = input.with("lastModified", facts.number("lastModified"));
      if (!tree.dirty) {
        locked =
            locked
                .with("ref", head.getTarget().getName())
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
        : context.cache().put(Commit.describe(repository, commit, !counts), key);
  }

  private void scan(Repository repository, Path folder, String prefix) throws IOException {
    ObjectId committed = repository.resolve("HEAD^{tree}");
    DirCache index = repository.readDirCache();
    Instant indexed =
        index.getEntryCount() == 0
            ? Instant.MIN
            : Files.getLastModifiedTime(repository.getIndexFile().toPath()).toInstant();
    boolean trustsModes = repository.getConfig().getBoolean("core", "filemode", true);
    String ignored = null;
    try (TreeWalk walk = new TreeWalk(repository)) {
      walk.addTree(new DirCacheIterator(index));
      walk.addTree(
          committed == null
              ? new EmptyTreeIterator()
              : new org.eclipse.jgit.treewalk.CanonicalTreeParser(
                  null, walk.getObjectReader(), committed));
      while (walk.next()) {
        String path = Bytes.unsafeWrap(walk.getRawPath()).toText();
        boolean exported =
            !input.flag("exportIgnore")
                || ((ignored == null || !path.startsWith(ignored))
                    && !walk.getAttributes().isSet("export-ignore"));
        if (walk.isSubtree()) {
          ignored =
              exported || (ignored != null && path.startsWith(ignored)) ? ignored : path + "/";
          walk.enterSubtree();
          continue;
        }
        DirCacheIterator staged = walk.getTree(0, DirCacheIterator.class);
        DirCacheEntry entry = staged == null ? null : staged.getDirCacheEntry();
        Path file = FileNames.resolve(folder, Bytes.utf8(path));
        if (FileMode.GITLINK.equals(walk.getRawMode(entry == null ? 1 : 0))) {
          if (entry != null && input.flag("submodules")) {
            scanSubmodule(file, prefix + path);
          }
        } else if (entry == null || !Files.exists(file, NOFOLLOW_LINKS)) {
          dirty |= entry == null || !entry.isSkipWorkTree();
        } else {
          dirty =
              dirty
                  || walk.getRawMode(0) != walk.getRawMode(1)
                  || !walk.idEqual(0, 1)
                  || entry.getStage() != 0
                  || differs(file, entry, indexed, trustsModes);
          if (exported) {
            tracked.add(prefix + path);
          }
        }
      }
    }
  }

  private void scanSubmodule(Path folder, String path) throws IOException {
    Origin origin = Origin.at(folder);
    if (!origin.hasWorkingTree() || Files.isSymbolicLink(folder)) {
      throw new StoreException(
          "the submodule '"
              + folder
              + "' is not checked out; run 'git submodule update --init --recursive'");
    }
    tracked.addFolder(path);
    try (Repository repository = origin.open()) {
      scan(repository, folder, path + "/");
    }
  }

  private static boolean differs(
      Path file, DirCacheEntry entry, Instant indexed, boolean trustsModes) throws IOException {
    BasicFileAttributes now = FileTrees.stat(file);
    if (FileMode.SYMLINK.equals(entry.getRawMode())) {
      return !now.isSymbolicLink() || !isBlob(entry, FileNames.readLink(file).unsafeArray());
    } else if (!now.isRegularFile()
        || (trustsModes
            && FileTrees.isExecutable(now)
                != FileMode.EXECUTABLE_FILE.equals(entry.getRawMode()))) {
      return true;
    }
    // As for Git, an unchanged time proves nothing unless the file has been left alone since before
    // the index was written.
    Instant changed =
        ((FileTime)
                Files.getAttribute(
                    file,
                    file.getFileSystem().supportedFileAttributeViews().contains("unix")
                        ? "unix:ctime"
                        : "lastModifiedTime"))
            .toInstant();
    if (entry.isAssumeValid()
        || ((int) now.size() == entry.getLength()
            && now.lastModifiedTime().toInstant().equals(entry.getLastModifiedInstant())
            && changed.isBefore(indexed))) {
      return false;
    }
    try (InputStream in = Files.newInputStream(file);
        ObjectInserter hasher = new ObjectInserter.Formatter()) {
      if (hasher.idFor(Constants.OBJ_BLOB, now.size(), in).equals(entry.getObjectId())) {
        return false;
      }
    }
    // A checkout may have turned line ends into CRLF; its size is then the one in the index.
    try (InputStream in =
        AutoLFInputStream.create(
            Files.newInputStream(file), AutoLFInputStream.StreamFlag.DETECT_BINARY)) {
      return (int) now.size() != entry.getLength()
          || now.size() > 1 << 26
          || !isBlob(entry, in.readAllBytes());
    }
  }

  private static boolean isBlob(DirCacheEntry entry, byte[] contents) {
    try (ObjectInserter hasher = new ObjectInserter.Formatter()) {
      return hasher.idFor(Constants.OBJ_BLOB, contents).equals(entry.getObjectId());
    }
  }
}
