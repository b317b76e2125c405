package org.graupel.store.internal.nar;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import org.graupel.store.Bytes;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.Nar;

/** Hashes and counts what is written to it. */
public final class HashingSink extends OutputStream {
  private final HashAlgorithm algorithm;
  private final MessageDigest digest;
  private long size;

  public HashingSink(HashAlgorithm algorithm) {
    this.algorithm = algorithm;
    this.digest = algorithm.newDigest();
  }

  /** The flat hash of a file: that of its contents. */
  public static Hash hashFile(Path file, HashAlgorithm algorithm) throws IOException {
    HashingSink sink = new HashingSink(algorithm);
    try (InputStream in = Files.newInputStream(file)) {
      in.transferTo(sink);
    }
    return sink.finish().hash();
  }

  @Override
  public void write(int b) {
    digest.update((byte) b);
    size++;
  }

  @Override
  public void write(byte[] bytes, int offset, int length) {
    digest.update(bytes, offset, length);
    size += length;
  }

  public Nar.Digest finish() {
    return new Nar.Digest(Hash.of(algorithm, Bytes.unsafeWrap(digest.digest())), size);
  }
}
