package org.graupel.lang.cache;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.graupel.lang.io.HostEvalIO;
import org.graupel.store.Bytes;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.Nar;
import org.graupel.store.internal.util.FileTrees;
import org.graupel.store.internal.util.PathCodec;
import org.jspecify.annotations.Nullable;

/**
 * What was seen at a path.
 *
 * @param type null if nothing was there
 * @param stamp inode, size and change time; empty if only the type was looked at. No program can
 *     set a change time, so unlike the modification time it shows every edit.
 * @param digest of the contents, where the stamp is so young that another edit could get the same
 */
record FileFingerprint(Nar.@Nullable FileType type, String stamp, String digest) {
  /** The coarsest clock of a file system, with room for that of a file server. */
  private static final Duration YOUNG = Duration.ofSeconds(3);

  private static final boolean HAS_UNIX_VIEW =
      FileSystems.getDefault().supportedFileAttributeViews().contains("unix");

  /** For a file system without change times, where only the digest tells. */
  private static final String NO_STAMP = "-";

  private static final List<String> VOLATILE = List.of("proc", "sys", "dev");

  static FileFingerprint ofType(Nar.@Nullable FileType type) {
    return new FileFingerprint(type, "", "");
  }

  /** Take this before the contents are read, so that an edit in between is never missed. */
  static FileFingerprint ofContents(Path path) throws IOException {
    if (!hasChangeTimes(path)) {
      Nar.FileType type = FileTrees.typeOf(FileTrees.stat(path));
      return new FileFingerprint(type, NO_STAMP, digest(path, type));
    }
    Map<String, Object> status = status(path);
    Nar.FileType type = typeOf(status);
    return new FileFingerprint(
        type, stamp(status), isYoung(status) && !isMadeUp(path) ? digest(path, type) : "");
  }

  /** Like {@link #ofContents}, but null unless one system call tells all. */
  static @Nullable FileFingerprint ofStatus(Path path) {
    try {
      Map<String, Object> status = hasChangeTimes(path) ? status(path) : null;
      return status == null || isYoung(status)
          ? null
          : new FileFingerprint(typeOf(status), stamp(status), "");
    } catch (IOException e) {
      return null;
    }
  }

  /** A file's bytes, or null if it no longer has this stamp. */
  static byte @Nullable [] readIfStamped(Path file, String stamp) {
    try {
      byte[] bytes = stamp(status(file)).equals(stamp) ? Files.readAllBytes(file) : null;
      return stamp(status(file)).equals(stamp) ? bytes : null;
    } catch (IOException e) {
      return null;
    }
  }

  private static boolean hasChangeTimes(Path path) {
    return path.getFileSystem().equals(FileSystems.getDefault()) && HAS_UNIX_VIEW;
  }

  /** Whether the file was the same at an earlier look, as far as that went. */
  boolean follows(FileFingerprint earlier) {
    return type == earlier.type
        && (earlier.stamp.isEmpty()
            || (stamp.equals(earlier.stamp)
                && (digest.isEmpty() || digest.equals(earlier.digest))));
  }

  /** Whether the kernel makes up what is there when it is read. */
  static boolean isMadeUp(Path path) {
    return path.getFileSystem().equals(FileSystems.getDefault())
        && path.getNameCount() > 0
        && VOLATILE.contains(path.getName(0).toString())
        && !path.startsWith("/dev/shm");
  }

  private static boolean isYoung(Map<String, Object> status) {
    return ((FileTime) requireNonNull(status.get("ctime"))).toMillis()
        > System.currentTimeMillis() - YOUNG.toMillis();
  }

  boolean holds(Path path) {
    try {
      if (stamp.isEmpty()) {
        return FileTrees.typeIfAny(path) == type;
      }
      return (stamp.equals(NO_STAMP)
              ? FileTrees.typeIfAny(path) == type
              : stamp(status(path)).equals(stamp))
          && (digest.isEmpty() || digest(path, requireNonNull(type)).equals(digest));
    } catch (IOException e) {
      return false;
    }
  }

  private static Map<String, Object> status(Path path) throws IOException {
    return Files.readAttributes(path, "unix:ino,size,ctime,mode", NOFOLLOW_LINKS);
  }

  private static String stamp(Map<String, Object> status) {
    long changed = ((FileTime) requireNonNull(status.get("ctime"))).to(TimeUnit.NANOSECONDS);
    return status.get("ino") + " " + status.get("size") + " " + status.get("mode") + " " + changed;
  }

  private static Nar.FileType typeOf(Map<String, Object> status) {
    return switch ((Integer) requireNonNull(status.get("mode")) & 0170000) {
      case 0100000 -> Nar.FileType.REGULAR;
      case 0040000 -> Nar.FileType.DIRECTORY;
      case 0120000 -> Nar.FileType.SYMLINK;
      default -> Nar.FileType.OTHER;
    };
  }

  private static String digest(Path path, Nar.FileType type) throws IOException {
    Hash hash =
        switch (type) {
          case REGULAR -> HostEvalIO.hashFile(path, HashAlgorithm.SHA256);
          case SYMLINK -> HashAlgorithm.SHA256.hash(PathCodec.readLink(path));
          case DIRECTORY -> {
            StringBuilder listing = new StringBuilder();
            for (Map.Entry<Bytes, Path> entry : PathCodec.list(path).entrySet()) {
              listing
                  .append(entry.getKey().toText())
                  .append('/')
                  .append(FileTrees.typeIfAny(entry.getValue()))
                  .append('/');
            }
            yield HashAlgorithm.SHA256.hash(Bytes.utf8(listing.toString()));
          }
          case OTHER -> throw new IOException("a pipe or device cannot be read twice");
        };
    return hash.toBase64();
  }
}
