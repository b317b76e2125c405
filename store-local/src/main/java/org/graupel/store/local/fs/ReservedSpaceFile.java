package org.graupel.store.local.fs;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Nix's file {@code db/reserved}, which reserves disk space so that the collector can still run on
 * a full disk.
 */
public final class ReservedSpaceFile {
  private static final long SIZE = 8L << 20;

  private ReservedSpaceFile() {}

  /** Creates the file, unless it would take most of the remaining space. */
  public static void make(StoreLayout layout) {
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

  /** Deletes the file, and returns whether that freed any space. */
  public static boolean release(StoreLayout layout) throws IOException {
    return Files.deleteIfExists(file(layout));
  }

  public static boolean isDiskFull(StoreLayout layout) {
    return freeSpace(layout) < SIZE / 8;
  }

  public static long freeSpace(StoreLayout layout) {
    // Files.getFileStore would parse the mount table, and fails in some containers.
    return layout.database().toFile().getUsableSpace();
  }

  private static Path file(StoreLayout layout) {
    return layout.database().resolve("reserved");
  }
}
