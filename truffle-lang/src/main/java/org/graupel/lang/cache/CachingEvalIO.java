package org.graupel.lang.cache;

import java.io.IOException;
import java.nio.file.Path;
import org.graupel.lang.io.EvalIO;
import org.graupel.lang.io.HostEvalIO;
import org.graupel.lang.io.Listing;
import org.graupel.store.Bytes;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.Nar;
import org.graupel.store.NarSource;
import org.graupel.store.internal.util.PathCodec;
import org.jspecify.annotations.Nullable;

/**
 * Notes each file that an evaluation looks at. The same look spares an engine's later evaluations
 * the reading of unchanged sources, the listing of unchanged folders and the hashing of unchanged
 * files.
 */
public record CachingEvalIO(HostEvalIO io, Memory memory, ObservedFiles observed)
    implements EvalIO {
  /** It belongs to the engine. */
  public static final class Memory {
    private static final long CAPACITY = Math.min(32 << 20, Runtime.getRuntime().maxMemory() / 16);
    private static final long DIGEST_BYTES = 128;

    private final FileStatCache<Listing> listings =
        new FileStatCache<>(CAPACITY, Listing::sizeInBytes);
    private final FileStatCache<Nar.Digest> digests =
        new FileStatCache<>(CAPACITY, _ -> DIGEST_BYTES);
  }

  @Override
  public Nar.@Nullable FileType type(Path path) throws IOException {
    Nar.FileType type = observed.typeWithStamp(path);
    type = type != null ? type : io.type(path);
    observed.type(path, type);
    return type;
  }

  @Override
  public byte[] read(Path file) throws IOException {
    observed.contents(file);
    return io.read(file);
  }

  @Override
  public @Nullable Version version(Path file) {
    String stamp = observed.contents(file);
    return stamp == null
        ? null
        : new Version(stamp, () -> FileFingerprint.readIfStamped(file, stamp));
  }

  @Override
  public Listing list(Path folder) throws IOException {
    return memory.listings.get(folder, observed.contents(folder), () -> io.list(folder));
  }

  @Override
  public Bytes readLink(Path link) throws IOException {
    observed.contents(link);
    return io.readLink(link);
  }

  @Override
  public Hash hash(Path file, HashAlgorithm algorithm) throws IOException {
    observed.contents(file);
    return io.hash(file, algorithm);
  }

  @Override
  public Archive archive(Path root, Nar.Filter filter) {
    observed.contents(root);
    return io.archive(
        root,
        (name, type) -> {
          boolean keep = filter.keep(name, type);
          if (keep) {
            observed.contents(PathCodec.resolve(root, name));
          }
          return keep;
        });
  }

  @Override
  public Archive archiveFile(Path file) throws IOException {
    return new Archive(
        memory.digests.get(file, observed.contents(file), () -> io.archiveFile(file).digest()),
        NarSource.of(file, (_, _) -> false));
  }

  @Override
  public NarSource flatArchive(Path file) {
    observed.contents(file);
    return io.flatArchive(file);
  }

  @Override
  public String variable(String name) {
    return io.variable(name);
  }

  @Override
  public long time() {
    return io.time();
  }
}
