package org.graupel.store.local.write;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Optional;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorOutputStream;
import org.graupel.store.StorePath;
import org.graupel.store.local.fs.StoreLayout;

/**
 * Logs where Nix keeps them. One is plain until it is whole, so that it can be read as it grows.
 */
public final class BuildLogs {
  private BuildLogs() {}

  public static OutputStream write(StoreLayout layout, StorePath derivation, boolean compress)
      throws IOException {
    Path plain = file(layout, derivation, "");
    Path compressed = file(layout, derivation, ".bz2");
    Files.createDirectories(folder(layout, derivation));
    Files.deleteIfExists(compressed);
    OutputStream out = Files.newOutputStream(plain);
    return !compress
        ? out
        : new FilterOutputStream(out) {
          @Override
          public void write(byte[] bytes, int offset, int length) throws IOException {
            out.write(bytes, offset, length);
          }

          @Override
          public void close() throws IOException {
            super.close();
            compress(plain, compressed);
          }
        };
  }

  /** On a full disk or after an interrupt, the plain log stays. */
  private static void compress(Path plain, Path compressed) throws IOException {
    Path draft = compressed.resolveSibling(compressed.getFileName() + ".tmp");
    try {
      Bzip2.compress(plain, draft);
      Files.move(draft, compressed, StandardCopyOption.ATOMIC_MOVE);
      Files.delete(plain);
    } catch (IOException _) {
      Files.deleteIfExists(draft);
    }
  }

  public static Optional<InputStream> read(StoreLayout layout, StorePath derivation)
      throws IOException {
    // Nix does not delete a plain log when it rebuilds, so if both exist the compressed log is
    // newer.
    Path compressed = file(layout, derivation, ".bz2");
    if (Files.exists(compressed)) {
      return Optional.of(Bzip2.open(compressed));
    }
    Path plain = file(layout, derivation, "");
    try {
      return Optional.of(Files.newInputStream(plain));
    } catch (NoSuchFileException _) {
      // Its build may have ended just now.
      return Files.exists(compressed) ? Optional.of(Bzip2.open(compressed)) : Optional.empty();
    }
  }

  private static Path folder(StoreLayout layout, StorePath derivation) {
    return layout.logs().resolve("drvs").resolve(derivation.toString().substring(0, 2));
  }

  private static Path file(StoreLayout layout, StorePath derivation, String suffix) {
    return folder(layout, derivation).resolve(derivation.toString().substring(2) + suffix);
  }

  /** A class of its own, so that the library loads only when a log needs it. */
  private static final class Bzip2 {
    static void compress(Path from, Path to) throws IOException {
      int blockSize = BZip2CompressorOutputStream.chooseBlockSize(Math.max(Files.size(from), 1));
      try (OutputStream file = new BufferedOutputStream(Files.newOutputStream(to));
          OutputStream out = new BZip2CompressorOutputStream(file, blockSize)) {
        Files.copy(from, out);
      }
    }

    static InputStream open(Path file) throws IOException {
      InputStream in = Files.newInputStream(file);
      try {
        return new BZip2CompressorInputStream(new BufferedInputStream(in), true);
      } catch (IOException e) {
        in.close();
        throw e;
      }
    }
  }
}
