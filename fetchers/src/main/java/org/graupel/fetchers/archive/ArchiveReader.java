package org.graupel.fetchers.archive;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Reads an archive, detecting its format and compression from the contents and not from the name.
 */
public final class ArchiveReader {
  private static final int MAX_LAYERS = 24;

  private ArchiveReader() {}

  /**
   * Visits every entry.
   *
   * @param seekable whether Nix would read a zip file's central directory, which alone tells links
   *     and programs from plain files
   * @param maxBytes the limit on a compressed zip file, which must be written out to be read
   * @throws IOException with the cause, if the archive is damaged
   */
  public static void read(
      Path archive, boolean seekable, long maxBytes, ArchiveEntry.Visitor visitor)
      throws IOException {
    try (InputStream raw = Files.newInputStream(archive)) {
      BufferedInputStream in = new BufferedInputStream(raw, 1 << 16);
      try {
        int layers = 0;
        for (Compression next = Compression.of(in); next != null; next = Compression.of(in)) {
          if (++layers > MAX_LAYERS) {
            throw new IOException("it is compressed more than " + MAX_LAYERS + " times over");
          }
          in = new BufferedInputStream(next.decode(in), 1 << 16);
        }
        String start = Compression.peek(in, TarHeader.SIZE);
        if (start.isEmpty() || TarHeader.startsArchive(start)) {
          new TarReader(in).read(visitor);
          // Read on to the end, since a compressed stream's checksum comes last.
          in.readNBytes(1 << 20);
        } else if (layers == 0
            && (ZipReader.startsArchive(start) || ZipReader.hasDirectory(archive))) {
          ZipReader.read(archive, seekable, visitor);
        } else if (ZipReader.startsArchive(start)) {
          readCompressedZip(in, maxBytes, visitor);
        } else if (start.length() < TarHeader.SIZE && start.startsWith("ustar", TarHeader.MAGIC)) {
          throw new EOFException();
        } else {
          throw new IOException("unrecognized archive format: it is neither tar nor zip");
        }
      } finally {
        in.close();
      }
    } catch (EOFException e) {
      throw new IOException("the archive is truncated", e);
    } catch (IllegalArgumentException
        | IllegalStateException
        | IndexOutOfBoundsException
        | ArithmeticException e) {
      throw new IOException("the archive is damaged: " + e.getMessage(), e);
    }
  }

  private static void readCompressedZip(InputStream in, long maxBytes, ArchiveEntry.Visitor visitor)
      throws IOException {
    Path copy = Files.createTempFile("graupel-zip", null);
    try {
      try (OutputStream out = Files.newOutputStream(copy)) {
        new LimitedInput(in, maxBytes, false).transferTo(out);
      }
      if (in.read() >= 0) {
        throw new IOException(
            "it expands to more than "
                + maxBytes
                + " bytes; the setting 'max-unpacked-size' raises that limit");
      }
      ZipReader.read(copy, false, visitor);
    } finally {
      Files.delete(copy);
    }
  }
}
