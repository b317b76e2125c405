package org.graupel.runtime.outputs;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.OutputStream;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.Nar;
import org.graupel.store.StorePath;
import org.graupel.store.internal.nar.HashingSink;
import org.graupel.store.internal.util.Nix32;

/** Hashes a NAR and, in the same pass, finds the hash parts of store paths in it. */
public final class ReferenceScanner extends OutputStream {
  private static final int LENGTH = StorePath.HASH_LENGTH;

  private final Map<String, StorePath> wanted = new HashMap<>();
  private final Set<StorePath> found = new TreeSet<>();
  private final HashingSink hash = new HashingSink(HashAlgorithm.SHA256);

  /** Starts with the end of the last write, since a hash part may span two. */
  private final byte[] window = new byte[1 << 14];

  private int filled;

  public ReferenceScanner(Set<StorePath> candidates) {
    candidates.forEach(path -> wanted.put(path.hashPart(), path));
  }

  @Override
  public void write(int value) {
    write(new byte[] {(byte) value}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) {
    hash.write(bytes, offset, length);
    int done = 0;
    while (done < length && !wanted.isEmpty()) {
      int count = Math.min(length - done, window.length - filled);
      System.arraycopy(bytes, offset + done, window, filled, count);
      done += count;
      int end = filled + count;
      scan(end);
      filled = Math.min(end, LENGTH - 1);
      System.arraycopy(window, end - filled, window, 0, filled);
    }
  }

  Nar.Digest digest() {
    return hash.finish();
  }

  public Set<StorePath> references() {
    return found;
  }

  private void scan(int end) {
    int start = 0;
    while (start + LENGTH <= end) {
      // Checking the last character first lets the scan skip most bytes.
      int last = start + LENGTH - 1;
      while (last >= start && Nix32.isDigit(window[last] & 0xff)) {
        last--;
      }
      if (last < start) {
        StorePath path = wanted.remove(new String(window, start, LENGTH, ISO_8859_1));
        if (path != null) {
          found.add(path);
        }
      }
      start = Math.max(start, last) + 1;
    }
  }
}
