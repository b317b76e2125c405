package org.graupel.store.internal.nar;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashSet;
import java.util.Set;
import org.graupel.store.ContentAddress;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.Nar;
import org.graupel.store.NarSource;
import org.graupel.store.PathInfo;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.util.FileTrees;

/** Unpacks a NAR, and verifies it against its {@link PathInfo}. */
public final class NarCheck {
  private NarCheck() {}

  /**
   * On failure the caller deletes {@code files}.
   *
   * @param canonical whether the files get a store's permissions and times
   */
  public static void unpack(
      StoreDirectory directory, PathInfo info, InputStream nar, Path files, boolean canonical)
      throws IOException {
    Nar.Digest digest = NarRestorer.restore(nar, files, canonical);
    expect("hash", directory, info, info.narHash(), digest.hash());
    expect("size", directory, info, info.narSize(), digest.size());
    // A content address is trusted in place of a signature, so a false one must be refused.
    ContentAddress address = info.contentAddress();
    if (address != null) {
      expect("ca path", directory, info, info.path(), pathOf(directory, info, address));
      expect("ca hash", directory, info, address.hash(), hash(directory, info, address, files));
    }
  }

  /** Whether the path's name follows from the content address that its info gives. */
  public static boolean isContentAddressed(StoreDirectory directory, PathInfo info) {
    ContentAddress address = info.contentAddress();
    try {
      return address != null && pathOf(directory, info, address).equals(info.path());
    } catch (StoreException e) {
      // That kind of address allows no such references.
      return false;
    }
  }

  private static StorePath pathOf(StoreDirectory directory, PathInfo info, ContentAddress address) {
    Set<StorePath> others = new HashSet<>(info.references());
    boolean self = others.remove(info.path());
    return directory.contentPath(info.path().name(), address, others, self);
  }

  private static Hash hash(
      StoreDirectory directory, PathInfo info, ContentAddress address, Path files)
      throws IOException {
    HashAlgorithm algorithm = address.hash().algorithm();
    if (info.references().contains(info.path())) {
      return HashModuloSink.hash(NarSource.of(files), algorithm, info.path());
    } else if (address.method() == ContentAddress.Method.GIT) {
      return GitHash.of(files, algorithm);
    } else if (address.method() != ContentAddress.Method.NAR) {
      BasicFileAttributes attributes = FileTrees.stat(files);
      if (!attributes.isRegularFile() || FileTrees.isExecutable(attributes)) {
        throw new StoreException(
            "path '" + directory.print(info.path()) + "' should be a non-executable regular file");
      }
      return HashingSink.hashFile(files, algorithm);
    }
    return algorithm == HashAlgorithm.SHA256
        ? info.narHash()
        : Nar.digest(NarSource.of(files), algorithm).hash();
  }

  private static void expect(
      String what, StoreDirectory directory, PathInfo info, Object specified, Object got) {
    if (!specified.equals(got)) {
      throw new StoreException(
          "%s mismatch importing path '%s';\n  specified: %s\n  got:       %s"
              .formatted(what, directory.print(info.path()), specified, got));
    }
  }
}
