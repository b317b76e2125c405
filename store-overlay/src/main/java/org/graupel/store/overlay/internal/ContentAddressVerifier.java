package org.graupel.store.overlay.internal;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import org.graupel.store.Bytes;
import org.graupel.store.ContentAddress;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.Nar;
import org.graupel.store.NarSource;
import org.graupel.store.PathInfo;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.internal.nar.HashModuloSink;
import org.graupel.store.internal.util.FileTrees;

/**
 * Verifies a content address that is hidden from the upper store (see {@link LowerReferences}). A
 * content address is trusted in place of a signature, so a false one must be refused. The upper
 * store still checks the NAR hash.
 */
record ContentAddressVerifier(StoreDirectory directory, StoreObject object, ContentAddress address)
    implements NarSource {
  /** The bytes of a NAR before the contents of a regular file, their length included. */
  private static final int HEADER = 96;

  /** The bytes of a NAR after the padded contents. */
  private static final int TRAILER = 16;

  /** Reads the object's NAR once, since it may come from a pipe. */
  @Override
  public InputStream open() throws IOException {
    PathInfo info = object.info();
    Set<StorePath> others = new HashSet<>(info.references());
    boolean self = others.remove(info.path());
    expect("path", info.path(), directory.contentPath(info.path().name(), address, others, self));
    if (address.method() != ContentAddress.Method.NAR) {
      return openFlat();
    } else if (self || address.hash().algorithm() != HashAlgorithm.SHA256) {
      return openSpooled(self);
    }
    expect("hash", address.hash(), info.narHash());
    return object.nar().open();
  }

  /**
   * Only text objects have both references and a flat hash, and they are small enough to buffer.
   */
  private InputStream openFlat() throws IOException {
    byte[] nar;
    try (InputStream in = object.nar().open()) {
      nar = in.readNBytes(Math.clamp(object.info().narSize(), 0, Integer.MAX_VALUE));
    }
    long length =
        nar.length < HEADER
            ? -1
            : ByteBuffer.wrap(nar).order(ByteOrder.LITTLE_ENDIAN).getLong(HEADER - Long.BYTES);
    if (length < 0 || length > nar.length - HEADER - TRAILER) {
      throw new StoreException("path '" + print() + "' should be a non-executable regular file");
    }
    Bytes contents = Bytes.unsafeWrap(Arrays.copyOfRange(nar, HEADER, HEADER + (int) length));
    expect("hash", address.hash(), address.hash().algorithm().hash(contents));
    return NarSource.ofContents(contents).open();
  }

  private InputStream openSpooled(boolean self) throws IOException {
    Path spool = Files.createTempFile("graupel-", ".nar");
    try {
      try (OutputStream out = Files.newOutputStream(spool)) {
        object.nar().writeTo(out);
      }
      NarSource copy = () -> Files.newInputStream(spool);
      HashAlgorithm algorithm = address.hash().algorithm();
      expect(
          "hash",
          address.hash(),
          self
              ? HashModuloSink.hash(copy, algorithm, object.path())
              : Nar.digest(copy, algorithm).hash());
      return Files.newInputStream(spool, DELETE_ON_CLOSE);
    } catch (IOException | RuntimeException e) {
      FileTrees.deleteAfter(e, spool);
      throw e;
    }
  }

  private void expect(String what, Object specified, Object got) {
    if (!specified.equals(got)) {
      throw new StoreException(
          "ca %s mismatch importing path '%s';\n  specified: %s\n  got:       %s"
              .formatted(what, print(), specified, got));
    }
  }

  private String print() {
    return directory.print(object.path());
  }
}
