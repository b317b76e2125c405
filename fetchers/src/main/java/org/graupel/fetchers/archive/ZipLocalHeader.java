package org.graupel.fetchers.archive;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.zip.CRC32;
import org.graupel.store.Bytes;

/**
 * The header before an entry's data. libarchive takes the name and the time from here, where other
 * readers take them from the central directory.
 *
 * @param mode zero, unless libarchive wrote the file
 */
record ZipLocalHeader(Bytes name, long modified, int mode) {
  private static final int SIGNATURE = 0x04034b50;
  private static final int TIMES = 0x5455;
  private static final int OLD_UNIX = 0x5855;
  private static final int UNICODE_PATH = 0x7075;
  private static final int ATTRIBUTES = 0x6c78;

  static ZipLocalHeader read(InputStream in) throws IOException {
    ByteBuffer fixed = Compression.littleEndian(in, 30);
    if (fixed.getInt(0) != SIGNATURE) {
      throw new IOException("the archive is damaged: its directory points to no entry");
    }
    byte[] name = Compression.littleEndian(in, fixed.getChar(26)).array();
    ByteBuffer extras = Compression.littleEndian(in, fixed.getChar(28));
    long modified = dosTime(fixed.getChar(12), fixed.getChar(10));
    int mode = 0;
    while (extras.remaining() >= 4) {
      int id = extras.getChar();
      int length = extras.getChar();
      if (length > extras.remaining()) {
        throw new IOException(
            "the archive is damaged: a field of '" + Bytes.copyOf(name) + "' is too long");
      }
      ByteBuffer field = extras.slice(extras.position(), length).order(ByteOrder.LITTLE_ENDIAN);
      extras.position(extras.position() + length);
      if (id == TIMES && length >= 5 && (field.get(0) & 1) != 0) {
        modified = Integer.toUnsignedLong(field.getInt(1));
      } else if (id == OLD_UNIX && length >= 8) {
        modified = Integer.toUnsignedLong(field.getInt(4));
      } else if (id == UNICODE_PATH && length > 5 && field.getInt(1) == checksum(name)) {
        name = new byte[length - 5];
        field.get(5, name);
      } else if (id == ATTRIBUTES) {
        mode = unixMode(field);
      }
    }
    String text = TarHeader.untilNul(new String(name, ISO_8859_1));
    // Some Windows programs separate directories by backslashes. Nix converts them only in
    // ASCII names.
    if (fixed.get(5) == 0 && text.chars().allMatch(c -> c != '/' && c < 0x80)) {
      text = text.replace('\\', '/');
    }
    return new ZipLocalHeader(Bytes.unsafeWrap(text.getBytes(ISO_8859_1)), modified, mode);
  }

  /** A bit map tells which of the central directory's fields are repeated here. */
  private static int unixMode(ByteBuffer field) {
    try {
      int present = field.get();
      boolean isUnix = (present & 1) != 0 && field.getChar() >> 8 == 3;
      if ((present & 2) != 0) {
        field.getChar();
      }
      return isUnix && (present & 4) != 0 ? field.getInt() >>> 16 : 0;
    } catch (BufferUnderflowException e) {
      return 0;
    }
  }

  private static int checksum(byte[] name) {
    CRC32 sum = new CRC32();
    sum.update(name);
    return (int) sum.getValue();
  }

  /**
   * Converts a DOS time as mktime does: in the local time zone, and allowing fields to overflow.
   */
  private static long dosTime(int date, int time) {
    return LocalDate.of(1980 + (date >> 9), 1, 1)
        .plusMonths(((date >> 5) & 15) - 1)
        .plusDays((date & 31) - 1)
        .atStartOfDay()
        .plusSeconds((time >> 11) * 3600L + ((time >> 5) & 63) * 60L + (time & 31) * 2L)
        .atZone(ZoneId.systemDefault())
        .toEpochSecond();
  }
}
