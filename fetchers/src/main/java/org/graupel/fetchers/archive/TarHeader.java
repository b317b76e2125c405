package org.graupel.fetchers.archive;

import java.io.IOException;

/**
 * One header block of a tar file.
 *
 * @param block its bytes, one to a character
 */
record TarHeader(String block) {
  static final int SIZE = 512;
  static final int MAGIC = 257;

  private static final int CHECKSUM = 148;
  private static final int CHECKSUM_LENGTH = 8;

  static boolean startsArchive(String start) {
    TarHeader header = new TarHeader(start);
    return start.length() == SIZE && (header.isEnd() || header.isIntact());
  }

  boolean isEnd() {
    return block.chars().allMatch(c -> c == 0);
  }

  /** Some old programs summed the bytes as signed numbers. */
  boolean isIntact() {
    long unsigned = 0;
    long signed = 0;
    for (int i = 0; i < SIZE; i++) {
      char c = i >= CHECKSUM && i < CHECKSUM + CHECKSUM_LENGTH ? ' ' : block.charAt(i);
      unsigned += c;
      signed += (byte) c;
    }
    long stated = octal(CHECKSUM, CHECKSUM_LENGTH);
    return stated == unsigned || stated == signed;
  }

  boolean isGnu() {
    return block.startsWith("ustar  \0", MAGIC);
  }

  boolean isPosix() {
    return block.startsWith("ustar", MAGIC) && !isGnu();
  }

  char type() {
    return block.charAt(156);
  }

  String name() {
    String prefix = isPosix() ? text(345, 155) : "";
    return (prefix.isEmpty() ? "" : prefix + "/") + text(0, 100);
  }

  String linkName() {
    return text(157, 100);
  }

  long mode() throws IOException {
    return number(100, 8);
  }

  long size() throws IOException {
    return number(124, 12);
  }

  long modified() throws IOException {
    return number(136, 12);
  }

  static String untilNul(String text) {
    int end = text.indexOf('\0');
    return end < 0 ? text : text.substring(0, end);
  }

  private String text(int offset, int length) {
    return untilNul(block.substring(offset, offset + length));
  }

  /** Parses a numeric field: octal text or, if the top bit is set, big-endian two's complement. */
  long number(int offset, int length) throws IOException {
    if (block.charAt(offset) < 0x80) {
      return octal(offset, length);
    }
    long value = (byte) (block.charAt(offset) << 1) >> 1;
    for (int i = offset + 1; i < offset + length; i++) {
      if (value != (value << 8) >> 8) {
        throw new IOException("the archive is damaged: a number in a tar header is too large");
      }
      value = (value << 8) | block.charAt(i);
    }
    return value;
  }

  private long octal(int offset, int length) {
    int end = offset + length;
    int i = offset;
    while (i < end && (block.charAt(i) == ' ' || block.charAt(i) == '\t')) {
      i++;
    }
    long value = 0;
    for (; i < end && block.charAt(i) >= '0' && block.charAt(i) <= '7'; i++) {
      value = value * 8 + (block.charAt(i) - '0');
    }
    return value;
  }
}
