package org.graupel.store;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import org.graupel.store.internal.nar.WireFormat;
import org.graupel.store.internal.util.FileTrees;

/**
 * The stream of {@code nix-store --export} and {@code --import}: paths with their references.
 * Thread-safe.
 */
public final class Exports {
  private static final long MAGIC = 0x4558494e;

  /** A batch costs the store one sync, and this much room for the unpacked files. */
  private static final long BATCH_BYTES = 64 << 20;

  private static final int BATCH_PATHS = 512;

  private Exports() {}

  /**
   * Writes just these paths, each after those that it refers to, and leaves {@code out} open.
   *
   * @throws StoreException if a path is not valid, or its files no longer have its hash
   * @throws IOException if reading the files or writing to {@code out} fails
   */
  public static void write(Store store, Collection<StorePath> paths, OutputStream out)
      throws IOException {
    StoreDirectory directory = store.directory();
    for (PathInfo info :
        PathInfo.sorted(paths.stream().map(path -> Stores.pathInfo(store, path)).toList())) {
      WireFormat.writeNumber(out, 1);
      MessageDigest digest = HashAlgorithm.SHA256.newDigest();
      store.nar(info.path()).writeTo(new DigestOutputStream(out, digest));
      Hash hash = Hash.of(HashAlgorithm.SHA256, Bytes.unsafeWrap(digest.digest()));
      if (!hash.equals(info.narHash())) {
        throw new StoreException(
            "hash of path '"
                + directory.print(info.path())
                + "' has changed from '"
                + info.narHash()
                + "' to '"
                + hash
                + "'");
      }
      WireFormat.writeNumber(out, MAGIC);
      WireFormat.writeText(out, directory.print(info.path()));
      WireFormat.writePaths(out, directory, info.references());
      StorePath deriver = info.deriver();
      WireFormat.writeText(out, deriver == null ? "" : directory.print(deriver));
      WireFormat.writeNumber(out, 0);
    }
    WireFormat.writeNumber(out, 0);
  }

  /**
   * Adds the paths of such a stream, which carries no signatures, and returns them in its order.
   *
   * @throws StoreException if it is malformed; some of its leading paths may have been added
   * @throws IOException if reading {@code in} fails
   */
  public static List<StorePath> read(Store store, InputStream in) throws IOException {
    List<StorePath> paths = new ArrayList<>();
    // A NAR comes before its name, so it must wait somewhere: best on the store's own file system.
    Optional<BuildStore.Scratch> scratch =
        store.capability(BuildStore.class).map(BuildStore::openScratch);
    Path folder =
        scratch.isPresent() ? scratch.get().folder() : Files.createTempDirectory("graupel-import");
    try (RootStore.TemporaryRoots roots =
        store.capability(RootStore.class).map(RootStore::openTemporaryRoots).orElse(null)) {
      for (boolean more = hasNext(in); more; ) {
        Path waiting = Files.createDirectory(folder.resolve("batch"));
        List<StoreObject> batch = new ArrayList<>();
        for (long bytes = 0;
            more && bytes < BATCH_BYTES && batch.size() < BATCH_PATHS;
            more = hasNext(in)) {
          batch.add(
              readOne(store.directory(), in, waiting.resolve(Integer.toString(batch.size()))));
          bytes += batch.getLast().info().narSize();
        }
        List<StorePath> added = batch.stream().map(StoreObject::path).toList();
        if (roots != null) {
          roots.add(added);
        }
        store.add(batch);
        paths.addAll(added);
        FileTrees.delete(waiting);
      }
    } finally {
      if (scratch.isPresent()) {
        scratch.get().close();
      } else {
        FileTrees.delete(folder);
      }
    }
    return paths;
  }

  private static boolean hasNext(InputStream in) throws IOException {
    long mark = WireFormat.readNumber(in);
    if (mark != 0 && mark != 1) {
      throw new StoreException("the input is not the output of 'nix-store --export'");
    }
    return mark == 1;
  }

  private static StoreObject readOne(StoreDirectory directory, InputStream in, Path files)
      throws IOException {
    Nar.Digest digest = Nar.restore(in, files);
    if (WireFormat.readNumber(in) != MAGIC) {
      throw new StoreException(
          "the export stream is malformed: a NAR is not followed by its path's metadata");
    }
    StorePath path = directory.parse(WireFormat.readText(in, WireFormat.MAX_PATH));
    PathInfo info = PathInfo.of(path, digest, WireFormat.readPaths(in, directory));
    String deriver = WireFormat.readText(in, WireFormat.MAX_PATH);
    if (WireFormat.readNumber(in) == 1) {
      // A signature of a kind that Nix has long ignored.
      WireFormat.readText(in, WireFormat.MAX_PATH);
    }
    return new StoreObject(
        info.withDeriver(deriver.isEmpty() ? null : directory.parse(deriver)), NarSource.of(files));
  }
}
