package org.graupel.store.internal.nar;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.NarSource;
import org.graupel.store.StorePath;

/** Hashes a NAR with its own hash part zeroed, since that part is derived from this hash. */
public final class HashModuloSink {
  private HashModuloSink() {}

  public static Hash hash(NarSource nar, HashAlgorithm algorithm, StorePath self)
      throws IOException {
    byte[] part = self.hashPart().getBytes(US_ASCII);
    HashingSink sink = new HashingSink(algorithm);
    byte[] window = new byte[65536];
    int kept = 0;
    try (InputStream in = nar.open()) {
      for (int count; (count = in.readNBytes(window, kept, window.length - kept)) > 0; ) {
        int end = kept + count;
        for (int i = 0; i + part.length <= end; i++) {
          if (window[i] == part[0]
              && Arrays.equals(window, i, i + part.length, part, 0, part.length)) {
            Arrays.fill(window, i, i + part.length, (byte) 0);
          }
        }
        // The tail may be the start of a match.
        kept = Math.min(end, part.length - 1);
        sink.write(window, 0, end - kept);
        System.arraycopy(window, end - kept, window, 0, kept);
      }
    }
    sink.write(window, 0, kept);
    return sink.finish().hash();
  }
}
