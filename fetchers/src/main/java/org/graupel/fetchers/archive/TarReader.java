package org.graupel.fetchers.archive;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.graupel.fetchers.archive.ArchiveEntry.FileType;
import org.graupel.store.Bytes;

/**
 * Reads the V7, ustar, GNU and pax forms of tar. Commons Compress would decode names as text, apply
 * global headers and take labels for files, each of which gives another tree than Nix's.
 */
final class TarReader {
  private static final int MAX_HEADER_BYTES = 8 << 20;
  private static final int MAX_HEADERS_OF_ENTRY = 32;
  private static final Set<String> USED_KEYS =
      Set.of(
          "path",
          "linkpath",
          "size",
          "mtime",
          "SCHILY.realsize",
          "GNU.sparse.name",
          "GNU.sparse.major",
          "GNU.sparse.size",
          "GNU.sparse.realsize");

  private final BufferedInputStream in;

  /** The values that extension headers give for the next entry, under their pax keys. */
  private final Map<String, String> extended = new HashMap<>();

  private SparseMap sparse = new SparseMap();
  private boolean isPax;
  private String previous = "";

  TarReader(BufferedInputStream in) {
    this.in = in;
  }

  void read(ArchiveEntry.Visitor visitor) throws IOException {
    int leading = 0;
    // The end marker may be missing.
    while (!Compression.peek(in, 1).isEmpty()) {
      TarHeader header = nextBlock();
      if (header.isEnd()) {
        return;
      } else if (!header.isIntact()) {
        throw damaged("a header has a wrong checksum");
      }
      switch (header.type()) {
        case 'x', 'X' -> parsePax(readText(header));
        case 'L' -> extended.put("path", TarHeader.untilNul(readText(header)));
        case 'K' -> extended.put("linkpath", TarHeader.untilNul(readText(header)));
        // A global header, a volume's label, and Solaris's access lists.
        case 'g', 'V', 'A' -> readText(header);
        default -> {
          readEntry(header, visitor);
          extended.clear();
          sparse = new SparseMap();
          leading = -1;
        }
      }
      isPax |= "xXg".indexOf(header.type()) >= 0;
      if (++leading > MAX_HEADERS_OF_ENTRY) {
        throw damaged("an entry has too many headers");
      }
    }
    if (!extended.isEmpty()) {
      throw new EOFException();
    }
  }

  private void readEntry(TarHeader header, ArchiveEntry.Visitor visitor) throws IOException {
    String name =
        extended.getOrDefault("GNU.sparse.name", extended.getOrDefault("path", header.name()));
    String target = extended.getOrDefault("linkpath", header.linkName());
    FileType type =
        switch (header.type()) {
          case '1' -> target.isEmpty() ? FileType.ofFile(header.mode()) : FileType.HARD_LINK;
          case '2' -> FileType.SYMLINK;
          case '5', 'D' -> FileType.DIRECTORY;
          case '3', '4', '6', 'M' ->
              throw new IOException(
                  "file '" + bytes(name) + "' in tarball has unsupported file type");
          default -> name.endsWith("/") ? FileType.DIRECTORY : FileType.ofFile(header.mode());
        };
    long size = hasBody(header, type) ? number("size", header.size()) : 0;
    if (size < 0) {
      throw damaged("an entry has a negative size");
    }
    long realSize = number("GNU.sparse.realsize", number("GNU.sparse.size", -1));
    if (header.type() == 'S' && header.isGnu()) {
      realSize = header.number(483, 12);
      readOldSparseMap(header);
    } else if (realSize < 0 && number("SCHILY.realsize", 0) > size) {
      realSize = number("SCHILY.realsize", 0);
      sparse.addList("0," + size);
    }
    LimitedInput body = new LimitedInput(in, size, true);
    if (realSize >= 0 && number("GNU.sparse.major", 0) == 1) {
      sparse.readFrom(body);
    }
    InputStream contents = realSize < 0 ? body : sparse.expand(body, realSize);
    visitor.visit(
        new ArchiveEntry(bytes(name), type, bytes(target), number("mtime", header.modified())),
        contents);
    body.drain();
    skipPadding(size);
    previous = name;
  }

  /**
   * Links and directories often state a size but have no data. Directories in an incremental dump
   * do have data.
   */
  private boolean hasBody(TarHeader header, FileType type) throws IOException {
    return switch (type) {
      case FILE, EXECUTABLE -> true;
      case SYMLINK -> false;
      case DIRECTORY -> header.type() == 'D';
      case HARD_LINK ->
          header.isPosix()
              && (isPax || !TarHeader.startsArchive(Compression.peek(in, TarHeader.SIZE)));
    };
  }

  private void readOldSparseMap(TarHeader header) throws IOException {
    sparse.addFields(header, 386, 4);
    boolean continues = header.block().charAt(482) != 0;
    while (continues) {
      TarHeader more = nextBlock();
      sparse.addFields(more, 0, 21);
      continues = more.block().charAt(504) != 0;
    }
  }

  /** Each record is "LENGTH KEY=VALUE\n". Like libarchive, this stops at one that is malformed. */
  private void parsePax(String text) throws IOException {
    for (int start = 0; start < text.length(); ) {
      int space = text.indexOf(' ', start);
      int equals = text.indexOf('=', start);
      if (space < 0 || equals < space || !text.substring(start, space).matches("[0-9]{1,8}")) {
        return;
      }
      int end = start + Integer.parseInt(text, start, space, 10);
      if (end <= equals + 1 || end > text.length() || text.charAt(end - 1) != '\n') {
        return;
      }
      String key = text.substring(space + 1, equals);
      String value = TarHeader.untilNul(text.substring(equals + 1, end - 1));
      if (key.matches("GNU\\.sparse\\.(map|offset|numbytes)")) {
        sparse.addList(value);
      } else if (USED_KEYS.contains(key) && !value.isEmpty()) {
        extended.put(key, value);
      }
      start = end;
    }
  }

  private long number(String key, long otherwise) throws IOException {
    String value = extended.get(key);
    try {
      return value == null ? otherwise : Long.parseLong(value.replaceFirst("\\.[0-9]*$", ""));
    } catch (NumberFormatException e) {
      throw damaged("the '" + key + "' of an entry is not a number");
    }
  }

  private String readText(TarHeader header) throws IOException {
    long size = header.size();
    if (size < 0 || size > MAX_HEADER_BYTES) {
      throw damaged("an extended header has " + size + " bytes");
    }
    String text = new String(Compression.littleEndian(in, (int) size).array(), ISO_8859_1);
    skipPadding(size);
    return text;
  }

  private TarHeader nextBlock() throws IOException {
    return new TarHeader(
        new String(Compression.littleEndian(in, TarHeader.SIZE).array(), ISO_8859_1));
  }

  private void skipPadding(long size) throws IOException {
    new LimitedInput(in, -size & (TarHeader.SIZE - 1), true).drain();
  }

  private IOException damaged(String cause) {
    return new IOException(
        "the archive is damaged"
            + (previous.isEmpty() ? "" : " after '" + bytes(previous) + "'")
            + ": "
            + cause);
  }

  private static Bytes bytes(String text) {
    return Bytes.unsafeWrap(text.getBytes(ISO_8859_1));
  }
}
