package org.graupel.store.local.write;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.graupel.store.StorePath;
import org.graupel.store.local.fs.StoreLayout;

/** Logs where Nix keeps them. Ours are plain, so they can be read as they grow; Nix's are bzip2. */
public final class BuildLogs {
  private BuildLogs() {}

  public static OutputStream write(StoreLayout layout, StorePath derivation) throws IOException {
    Path file = file(layout, derivation, "");
    Files.createDirectories(folder(layout, derivation));
    Files.deleteIfExists(file(layout, derivation, ".bz2"));
    return Files.newOutputStream(file);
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
    return Files.exists(plain) ? Optional.of(Files.newInputStream(plain)) : Optional.empty();
  }

  private static Path folder(StoreLayout layout, StorePath derivation) {
    return layout.logs().resolve("drvs").resolve(derivation.toString().substring(0, 2));
  }

  private static Path file(StoreLayout layout, StorePath derivation, String suffix) {
    return folder(layout, derivation).resolve(derivation.toString().substring(2) + suffix);
  }

  /** A class of its own, so that the library loads only when such a log is read. */
  private static final class Bzip2 {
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
