package org.graupel.fetchers.git;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import org.eclipse.jgit.dircache.DirCache;
import org.eclipse.jgit.dircache.DirCacheEntry;
import org.eclipse.jgit.lib.Config;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.FileMode;
import org.eclipse.jgit.lib.ObjectInserter;
import org.graupel.store.internal.util.FileTrees;
import org.graupel.store.internal.util.PathCodec;

/** Tells whether a checked-out file differs from its entry in the index, as libgit2 does. */
final class IndexComparison {
  private static final int MAX_FILTERED_BYTES = 1 << 28;

  private final LocalRepository repository;
  private final GitAttributes attributes;
  private final Instant indexed;
  private final boolean trustsModes;
  private final boolean trustsChangeTime;
  private final boolean hasLinks;

  IndexComparison(LocalRepository repository, DirCache index) throws IOException {
    this.repository = repository;
    attributes = GitAttributes.ofWorkTree(repository, index);
    indexed =
        index.getEntryCount() == 0
            ? Instant.MIN
            : Files.getLastModifiedTime(repository.indexFile()).toInstant();
    Config config = repository.config();
    trustsModes = config.getBoolean("core", "filemode", true);
    trustsChangeTime = config.getBoolean("core", "trustctime", true);
    hasLinks = config.getBoolean("core", "symlinks", true);
  }

  boolean differs(String path, Path file, BasicFileAttributes now, DirCacheEntry entry)
      throws IOException {
    if (entry.isAssumeValid() || entry.isSkipWorkTree()) {
      return false;
    }
    boolean isLink = FileMode.SYMLINK.equals(entry.getRawMode());
    if (now.isSymbolicLink()) {
      return !isLink || !isBlob(entry, PathCodec.readLink(file).unsafeArray());
    } else if (isLink
        ? hasLinks
        : trustsModes
            && FileTrees.isExecutable(now) != FileMode.EXECUTABLE_FILE.equals(entry.getRawMode())) {
      return true;
    }
    boolean sameSize = (int) now.size() == entry.getLength();
    // A size of zero stands for an entry that was never compared with its file.
    if (!sameSize && entry.getLength() != 0) {
      return true;
    } else if (sameSize && isUntouched(file, now, entry)) {
      return false;
    }
    CleanFilter filter = CleanFilter.of(path, attributes, repository.config());
    if (filter.changesNothing() || now.size() > MAX_FILTERED_BYTES) {
      try (InputStream in = Files.newInputStream(file);
          ObjectInserter hasher = new ObjectInserter.Formatter()) {
        return !hasher.idFor(Constants.OBJ_BLOB, now.size(), in).equals(entry.getObjectId());
      }
    }
    // A partial clone may lack the blob.
    byte[] staged =
        repository.git().getObjectDatabase().has(entry.getObjectId())
            ? repository.git().open(entry.getObjectId()).getCachedBytes(MAX_FILTERED_BYTES)
            : new byte[0];
    return !isBlob(entry, filter.apply(Files.readAllBytes(file), staged));
  }

  /**
   * Whether the file's metadata matches its index entry. Equal times prove nothing if the file is
   * as new as the index ("racy Git").
   */
  private boolean isUntouched(Path file, BasicFileAttributes now, DirCacheEntry entry)
      throws IOException {
    Instant modified = now.lastModifiedTime().toInstant();
    if (!modified.equals(entry.getLastModifiedInstant()) || !modified.isBefore(indexed)) {
      return false;
    } else if (!trustsChangeTime
        || !file.getFileSystem().supportedFileAttributeViews().contains("unix")) {
      return true;
    }
    FileTime changed = (FileTime) Files.getAttribute(file, "unix:ctime", NOFOLLOW_LINKS);
    return changed.toMillis() == entry.getCreationTime();
  }

  private static boolean isBlob(DirCacheEntry entry, byte[] contents) {
    try (ObjectInserter hasher = new ObjectInserter.Formatter()) {
      return hasher.idFor(Constants.OBJ_BLOB, contents).equals(entry.getObjectId());
    }
  }
}
