package org.graupel.fetchers.archive;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Objects;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipException;
import org.apache.commons.compress.archivers.zip.UnixStat;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.archivers.zip.ZipMethod;
import org.graupel.fetchers.archive.ArchiveEntry.FileType;
import org.graupel.store.Bytes;
import org.tukaani.xz.LZMAInputStream;

/** Reads a zip file, which may follow other data such as a script. */
final class ZipReader {
  private static final String END_OF_DIRECTORY = "PK\5\6";
  private static final int MAX_TRAILER_BYTES = 22 + 0xffff;
  private static final int MAX_LINK_BYTES = 4096;
  private static final int DOS_DIRECTORY = 0x10;

  private ZipReader() {}

  static boolean startsArchive(String start) {
    return start.startsWith("PK\3\4") || start.startsWith(END_OF_DIRECTORY);
  }

  static boolean hasDirectory(Path archive) throws IOException {
    try (SeekableByteChannel file = Files.newByteChannel(archive)) {
      file.position(Math.max(0, file.size() - MAX_TRAILER_BYTES));
      return new String(Channels.newInputStream(file).readAllBytes(), ISO_8859_1)
          .contains(END_OF_DIRECTORY);
    }
  }

  static void read(Path archive, boolean seekable, ArchiveEntry.Visitor visitor)
      throws IOException {
    if (!hasDirectory(archive)) {
      throw new EOFException();
    }
    try (ZipFile zip = open(archive);
        SeekableByteChannel file = Files.newByteChannel(archive)) {
      for (ZipArchiveEntry entry : Collections.list(zip.getEntriesInPhysicalOrder())) {
        ZipLocalHeader header =
            ZipLocalHeader.read(
                Channels.newInputStream(file.position(entry.getLocalHeaderOffset())));
        FileType type =
            typeOf(header, header.mode() != 0 || !seekable ? header.mode() : modeOf(entry));
        if (type == FileType.DIRECTORY) {
          visitor.visit(
              new ArchiveEntry(header.name(), type, Bytes.EMPTY, header.modified()),
              InputStream.nullInputStream());
          continue;
        }
        try (CheckedInputStream contents =
            new CheckedInputStream(contents(zip, entry, header.name()), new CRC32())) {
          Bytes target =
              type == FileType.SYMLINK
                  ? Bytes.unsafeWrap(contents.readNBytes(MAX_LINK_BYTES))
                  : Bytes.EMPTY;
          visitor.visit(new ArchiveEntry(header.name(), type, target, header.modified()), contents);
          // The visitor leaves an entry unread if it keeps an earlier one of that name.
          if (contents.read() < 0 && contents.getChecksum().getValue() != entry.getCrc()) {
            throw new IOException(
                "the archive is damaged: '" + header.name() + "' has a wrong checksum");
          } else if (target.length() == MAX_LINK_BYTES) {
            throw new IOException("the target of the link '" + header.name() + "' is too long");
          }
        } catch (ZipException e) {
          throw new IOException(
              "the archive is damaged at '" + header.name() + "': " + e.getMessage(), e);
        }
      }
    }
  }

  private static ZipFile open(Path archive) throws IOException {
    try {
      return ZipFile.builder()
          .setPath(archive)
          .setCharset(ISO_8859_1)
          .setIgnoreLocalFileHeader(true)
          .get();
    } catch (IOException e) {
      // The library's own message names only our temporary file.
      Throwable cause = e.getCause() == null ? e : e.getCause();
      throw new IOException(
          "the archive is damaged: "
              + Objects.requireNonNullElse(cause.getMessage(), "its directory is truncated"),
          e);
    }
  }

  private static int modeOf(ZipArchiveEntry entry) {
    // Commons Compress masks the platform to four bits, and so mistakes macOS for Unix.
    return switch (entry.getVersionMadeBy() >> 8) {
      case ZipArchiveEntry.PLATFORM_UNIX -> entry.getUnixMode();
      case ZipArchiveEntry.PLATFORM_FAT ->
          (entry.getExternalAttributes() & DOS_DIRECTORY) == 0 ? 0 : UnixStat.DIR_FLAG;
      default -> 0;
    };
  }

  private static FileType typeOf(ZipLocalHeader header, int mode) throws IOException {
    if (header.name().toText().endsWith("/")) {
      return FileType.DIRECTORY;
    }
    return switch (mode & UnixStat.FILE_TYPE_FLAG) {
      case UnixStat.DIR_FLAG -> FileType.DIRECTORY;
      case UnixStat.LINK_FLAG -> FileType.SYMLINK;
      // Info-ZIP marks what it read from a pipe as a FIFO.
      case 0, UnixStat.FILE_FLAG, 010000 -> FileType.ofFile(mode);
      default ->
          throw new IOException(
              "file '" + header.name() + "' in tarball has unsupported file type");
    };
  }

  private static InputStream contents(ZipFile zip, ZipArchiveEntry entry, Bytes name)
      throws IOException {
    if (entry.getGeneralPurposeBit().usesEncryption()) {
      throw new IOException("'" + name + "' is encrypted");
    } else if (entry.getMethod() == ZipMethod.LZMA.getCode()) {
      InputStream raw = new BufferedInputStream(zip.getRawInputStream(entry));
      ByteBuffer properties = Compression.littleEndian(raw, 9);
      int dictionary = properties.getInt(5);
      if (dictionary < 0 || dictionary > Compression.MAX_DICTIONARY_BYTES) {
        throw new IOException("'" + name + "' needs too large a dictionary");
      }
      LZMAInputStream data =
          new LZMAInputStream(raw, entry.getSize(), properties.get(4), dictionary);
      data.enableRelaxedEndCondition();
      return data;
    } else if (entry.getMethod() == ZipMethod.ZSTD.getCode()
        || entry.getMethod() == ZipMethod.ZSTD_DEPRECATED.getCode()) {
      Compression.requireZstd();
    } else if (!zip.canReadEntryData(entry)) {
      throw new IOException(
          "'" + name + "' has the unsupported compression method " + entry.getMethod());
    }
    return zip.getInputStream(entry);
  }
}
