package org.graupel.lang.cache;

import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.graupel.lang.limits.Meter;
import org.graupel.store.Nar;
import org.jspecify.annotations.Nullable;

/** The files that an evaluation has looked at, and what it saw. Thread-safe. */
public final class ObservedFiles {
  final Map<Path, FileFingerprint> seen = new ConcurrentHashMap<>();

  /** False once a file has changed between two looks, or cannot be checked. */
  private volatile boolean consistent = true;

  /** A file is mostly read right after its type was asked for, and one system call serves both. */
  private record Look(Path path, FileFingerprint seen, long nanos) {}

  private static final long FRESH_NANOS = 1_000_000;

  private volatile @Nullable Look latest;

  /** What is at the path; null if nothing is, or it takes another look to tell. */
  Nar.@Nullable FileType typeWithStamp(Path path) {
    FileFingerprint now = FileFingerprint.ofStatus(path);
    latest = now == null ? null : new Look(path, now, System.nanoTime());
    return now == null ? null : now.type();
  }

  void type(Path path, Nar.@Nullable FileType type) {
    FileFingerprint earlier = seen.putIfAbsent(path, FileFingerprint.ofType(type));
    if (earlier != null && earlier.type() != type) {
      consistent = false;
    }
  }

  /**
   * Call this before the contents of a file, folder or link are read.
   *
   * @return a stamp that any later edit is sure to change, or null if there is none
   */
  @Nullable String contents(Path path) {
    try {
      Look look = latest;
      FileFingerprint now =
          look != null && look.path.equals(path) && System.nanoTime() - look.nanos < FRESH_NANOS
              ? look.seen
              : FileFingerprint.ofContents(path);
      FileFingerprint earlier = seen.put(path, now);
      boolean madeUp = FileFingerprint.isMadeUp(path) || now.type() == Nar.FileType.OTHER;
      if (madeUp || (earlier != null && !now.follows(earlier))) {
        consistent = false;
      }
      return madeUp || !now.digest().isEmpty() ? null : now.stamp();
    } catch (NoSuchFileException e) {
      type(path, null);
    } catch (IOException e) {
      // A cancelled run goes no further, and so has not read the file.
      Meter.poll();
      consistent = false;
    }
    return null;
  }

  boolean isConsistent() {
    return consistent;
  }

  /** Looks at each file again. */
  public boolean areUnchanged() {
    return consistent
        && seen.entrySet().stream().allMatch(file -> file.getValue().holds(file.getKey()));
  }
}
