package org.graupel.fetchers.archive;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.graupel.store.internal.util.AbstractBulkInputStream;

/** Where the stored pieces of a sparse file in a tar belong. The rest of the file is zeros. */
final class SparseMap {
  private static final int MAX_NUMBERS = 1 << 21;
  private static final int FIELD = 12;

  /** The offset and the length of each piece, in turn. */
  private final List<Long> numbers = new ArrayList<>();

  /** The old GNU form: pairs of fields in a header. */
  void addFields(TarHeader header, int offset, int pairs) throws IOException {
    for (int at = offset; at < offset + 2 * FIELD * pairs; at += 2 * FIELD) {
      if (header.block().charAt(at) == 0) {
        return;
      }
      add(header.number(at, FIELD));
      add(header.number(at + FIELD, FIELD));
    }
  }

  /** Versions 0.0 and 0.1: decimal numbers in an extended header. */
  void addList(String list) throws IOException {
    for (String number : list.split(",", -1)) {
      add(parse(number));
    }
  }

  /** Version 1.0: a count and the numbers, one a line, in whole blocks before the data. */
  void readFrom(InputStream body) throws IOException {
    long consumed = 0;
    long lines = 1;
    for (long line = 0; line < lines; line++) {
      StringBuilder digits = new StringBuilder();
      for (int c = body.read(); c != '\n'; c = body.read()) {
        if (c < 0 || digits.length() > 20) {
          throw malformed();
        }
        digits.append((char) c);
      }
      consumed += digits.length() + 1;
      if (line == 0) {
        lines += 2 * parse(digits.toString());
      } else {
        add(parse(digits.toString()));
      }
    }
    new LimitedInput(body, -consumed & (TarHeader.SIZE - 1), true).drain();
  }

  private static long parse(String number) throws IOException {
    if (!number.matches("[0-9]{1,18}")) {
      throw malformed();
    }
    return Long.parseLong(number);
  }

  private void add(long number) throws IOException {
    if (number < 0 || numbers.size() == MAX_NUMBERS) {
      throw malformed();
    }
    numbers.add(number);
  }

  private static IOException malformed() {
    return new IOException("the archive is damaged: the map of a sparse file is malformed");
  }

  /** The whole file, given its pieces one after another. */
  InputStream expand(InputStream pieces, long size) throws IOException {
    // The end offsets of the alternating holes and pieces.
    long[] ends = new long[numbers.size() + 1];
    for (int i = 0; i < ends.length; i++) {
      ends[i] = i == numbers.size() ? size : numbers.get(i) + (i % 2 == 0 ? 0 : ends[i - 1]);
      if (numbers.size() % 2 != 0 || (i > 0 && ends[i] < ends[i - 1])) {
        throw malformed();
      }
    }
    return new AbstractBulkInputStream() {
      private long position;
      private int part;

      @Override
      public int read(byte[] bytes, int offset, int length) throws IOException {
        while (part < ends.length && position == ends[part]) {
          part++;
        }
        if (part == ends.length) {
          return -1;
        }
        int count = (int) Math.min(length, ends[part] - position);
        if (part % 2 == 0) {
          Arrays.fill(bytes, offset, offset + count, (byte) 0);
        } else if (pieces.readNBytes(bytes, offset, count) < count) {
          throw new EOFException();
        }
        position += count;
        return count;
      }
    };
  }
}
