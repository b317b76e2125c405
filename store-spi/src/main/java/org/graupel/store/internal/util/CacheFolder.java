package org.graupel.store.internal.util;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.zip.CRC32C;
import org.graupel.store.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * The user's cache directory. Its files are replaced atomically and carry a checksum, so a damaged
 * file reads as missing.
 */
public final class CacheFolder {
  private CacheFolder() {}

  /** Empty if the variables name no home, as for an embedder that grants none. */
  public static Optional<Path> of(Map<String, String> environment) {
    String base = environment.getOrDefault("XDG_CACHE_HOME", "");
    if (!base.startsWith("/")) {
      base = environment.getOrDefault("HOME", "");
      // A builder has this home. If it came to exist, every later build without a sandbox would
      // fail.
      if (!base.startsWith("/") || base.equals("/homeless-shelter")) {
        return Optional.empty();
      }
      base += "/.cache";
    }
    return Optional.of(PathCodec.toPath(FileSystems.getDefault(), Bytes.utf8(base + "/graupel")));
  }

  public static void write(Path file, byte[] contents) throws IOException {
    Path folder = requireNonNull(file.getParent());
    // For a folder that exists, createDirectories goes through an exception.
    Path fresh =
        (Files.isDirectory(folder) ? folder : Files.createDirectories(folder))
            .resolve(".new-" + Long.toHexString(ThreadLocalRandom.current().nextLong()));
    try {
      Files.write(
          fresh,
          ByteBuffer.allocate(contents.length + Integer.BYTES)
              .put(contents)
              .putInt(checksum(contents, contents.length))
              .array(),
          StandardOpenOption.CREATE_NEW);
      Files.move(fresh, file, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      FileTrees.deleteAfter(e, fresh);
      throw e;
    }
  }

  /** What was written, or null. */
  public static byte @Nullable [] read(Path file) {
    try {
      byte[] stored = Files.readAllBytes(file);
      int length = stored.length - Integer.BYTES;
      return length > 0 && ByteBuffer.wrap(stored).getInt(length) == checksum(stored, length)
          ? Arrays.copyOf(stored, length)
          : null;
    } catch (IOException e) {
      return null;
    }
  }

  private static int checksum(byte[] bytes, int length) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, 0, length);
    return (int) crc.getValue();
  }
}
