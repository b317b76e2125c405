package org.graupel.fetchers;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.compress.archivers.tar.TarConstants;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import org.apache.commons.compress.compressors.zstandard.ZstdUtils;
import org.graupel.store.Bytes;
import org.graupel.store.StoreException;
import org.jspecify.annotations.Nullable;

/** Unpacks tar and zip archives, whatever their names say they are. */
final class Archives {
  private static final int MAX_DICTIONARY_KIB = 1 << 20;
  private static final int MAX_LINK_BYTES = 4096;
  private static final int OWNER_MAY_EXECUTE = 0100;
  private static final Map<String, String> COMPRESSIONS =
      Map.of(
          "\u001f\u008b",
          "gz",
          "BZh",
          "bzip2",
          "\u00fd7zXZ\0",
          "xz",
          "(\u00b5/\u00fd",
          "zstd",
          "]\0\0",
          "lzma");

  private Archives() {}

  /** Returns the latest time of any entry, in seconds. */
  static long unpack(Path archive, TreeWriter tree) throws IOException {
    try (InputStream raw = new BufferedInputStream(Files.newInputStream(archive), 1 << 16)) {
      String start = peek(raw, 8);
      if (start.startsWith("PK\3\4") || start.startsWith("PK\5\6")) {
        return unzip(archive, tree);
      }
      String compression =
          COMPRESSIONS.entrySet().stream()
              .filter(each -> start.startsWith(each.getKey()))
              .map(Map.Entry::getValue)
              .findAny()
              .orElse("");
      try (InputStream plain = new BufferedInputStream(decompress(compression, raw), 1 << 16)) {
        long time = untar(plain, tree);
        // Only the end of a compressed stream shows that it is whole.
        plain.readNBytes(1 << 20);
        return time;
      }
    } catch (IllegalArgumentException | IllegalStateException | IndexOutOfBoundsException e) {
      throw new IOException("the archive is malformed: " + e.getMessage(), e);
    }
  }

  /** The name is one of Commons Compress; an empty one leaves the stream as it is. */
  static InputStream decompress(String compression, InputStream in) throws IOException {
    if (compression.equals("zstd") && !ZstdUtils.isZstdCompressionAvailable()) {
      throw new StoreException("reading zstd needs the artifact com.github.luben:zstd-jni");
    }
    return compression.isEmpty()
        ? in
        : new CompressorStreamFactory(true, MAX_DICTIONARY_KIB)
            .createCompressorInputStream(compression, in);
  }

  private static String peek(InputStream in, int count) throws IOException {
    in.mark(count);
    String start = new String(in.readNBytes(count), ISO_8859_1);
    in.reset();
    return start;
  }

  private static long untar(InputStream in, TreeWriter tree) throws IOException {
    byte[] header = peek(in, TarConstants.DEFAULT_RCDSIZE).getBytes(ISO_8859_1);
    boolean isEmpty =
        header.length == TarConstants.DEFAULT_RCDSIZE
            && Arrays.equals(header, new byte[header.length]);
    if (!isEmpty
        && (header.length < TarConstants.DEFAULT_RCDSIZE
            || !org.apache.commons.compress.archivers.tar.TarUtils.verifyCheckSum(header))) {
      throw new StoreException("unrecognized archive format: it is neither tar nor zip");
    }
    long latest = 0;
    Tar tar = new Tar(in);
    for (TarArchiveEntry entry = tar.next(); entry != null; entry = tar.next()) {
      Bytes name = tar.bytes(entry.getName());
      latest = Math.max(latest, entry.getLastModifiedTime().to(TimeUnit.SECONDS));
      if (entry.isLink()) {
        tree.hardLink(name, tar.bytes(entry.getLinkName()));
      } else if (entry.isSymbolicLink()) {
        tree.link(name, tar.bytes(entry.getLinkName()));
      } else if (entry.isDirectory()) {
        tree.folder(name);
      } else if (entry.isFIFO() || entry.isBlockDevice() || entry.isCharacterDevice()) {
        throw new StoreException("file '" + name + "' in tarball has unsupported file type");
      } else {
        tree.file(name, (entry.getMode() & OWNER_MAY_EXECUTE) != 0, tar);
      }
    }
    return latest;
  }

  /**
   * Reads a header's names byte by byte. Those of an extended header arrive as text, and are told
   * apart here.
   */
  private static final class Tar extends TarArchiveInputStream {
    private boolean extended;

    Tar(InputStream in) {
      super(in, ISO_8859_1.name());
    }

    @Nullable TarArchiveEntry next() throws IOException {
      extended = false;
      return getNextEntry();
    }

    /** The library comes back here for the entry that an extended header describes. */
    @Override
    public @Nullable TarArchiveEntry getNextEntry() throws IOException {
      extended |= getCurrentEntry() != null && getCurrentEntry().isPaxHeader();
      return super.getNextEntry();
    }

    Bytes bytes(String name) {
      Bytes raw = Bytes.unsafeWrap(name.getBytes(ISO_8859_1));
      boolean isText =
          !ISO_8859_1.newEncoder().canEncode(name)
              || (extended && !raw.toText().equals(raw.toString()));
      return isText ? Bytes.utf8(name) : raw;
    }
  }

  private static long unzip(Path archive, TreeWriter tree) throws IOException {
    long latest = 0;
    try (ZipFile zip = ZipFile.builder().setPath(archive).get()) {
      for (ZipArchiveEntry entry : Collections.list(zip.getEntriesInPhysicalOrder())) {
        Bytes name =
            entry.getNameSource() == ZipArchiveEntry.NameSource.NAME
                ? Bytes.copyOf(entry.getRawName())
                : Bytes.utf8(entry.getName());
        latest = Math.max(latest, Math.floorDiv(entry.getTime(), 1000));
        try (CheckedInputStream contents =
            new CheckedInputStream(zip.getInputStream(entry), new CRC32())) {
          if (entry.isDirectory()) {
            tree.folder(name);
          } else if (entry.isUnixSymlink()) {
            tree.link(name, Bytes.unsafeWrap(contents.readNBytes(MAX_LINK_BYTES)));
          } else {
            tree.file(name, (entry.getUnixMode() & OWNER_MAY_EXECUTE) != 0, contents);
          }
          if (!entry.isDirectory() && contents.getChecksum().getValue() != entry.getCrc()) {
            throw new StoreException("'" + name + "' is damaged in the archive");
          }
        }
      }
    }
    return latest;
  }
}
