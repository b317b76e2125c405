package org.graupel.fetchers.git;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.graupel.store.ContentAddress;
import org.graupel.store.HashAlgorithm;

/** What Git holds in place of a file that is in Git LFS: its SHA-256 in base 16, and its size. */
record LfsPointer(String oid, long size) {
  /** A pointer is shorter than this. */
  static final int MAX_BYTES = 1024;

  private static final Pattern OID = Pattern.compile("(?md)^oid sha256:([0-9a-f]{64})$");
  private static final Pattern SIZE = Pattern.compile("(?md)^size ([0-9]{1,18})$");

  static Optional<LfsPointer> parse(byte[] blob) {
    String text = new String(blob, ISO_8859_1);
    Matcher oid = OID.matcher(text);
    Matcher size = SIZE.matcher(text);
    return text.startsWith("version https://git-lfs.github.com/spec/v1")
            && oid.find()
            && size.find()
        ? Optional.of(new LfsPointer(oid.group(1), Long.parseLong(size.group(1))))
        : Optional.empty();
  }

  boolean describes(Path file) {
    return Files.isRegularFile(file)
        && ContentAddress.of(file, ContentAddress.Method.FLAT, HashAlgorithm.SHA256)
            .hash()
            .toBase16()
            .equals(oid);
  }
}
