package org.graupel.store.local;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Nix's file {@code db/reserved}: room that is set aside so that a full disk can be collected. */
final class Reserve {
  private static final long SIZE = 8L << 20;

  private Reserve() {}

  /** Sets the room aside, unless that would take most of what is left. */
  static void make(Layout layout) {
    Path file = file(layout);
    try {
      if ((Files.notExists(file) || Files.size(file) == 0) && freeSpace(layout) > 2 * SIZE) {
        try (Libc.Descriptor descriptor = Libc.openOrCreate(file)) {
          descriptor.allocate(SIZE);
        }
      }
    } catch (IOException _) {
      // The store works without it until the disk is full.
    }
  }

  /** Whether there was any room to give up. */
  static boolean release(Layout layout) throws IOException {
    return Files.deleteIfExists(file(layout));
  }

  static boolean isDiskFull(Layout layout) {
    return freeSpace(layout) < SIZE / 8;
  }

  static long freeSpace(Layout layout) {
    // Files.getFileStore would parse the mount table, and fails in some containers.
    return layout.database().toFile().getUsableSpace();
  }

  private static Path file(Layout layout) {
    return layout.database().resolve("reserved");
  }
}
