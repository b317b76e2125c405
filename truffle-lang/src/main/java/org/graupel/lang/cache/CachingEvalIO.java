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
import org.jspecify.annotations.Nullable;

/**
 * Spares an engine's later evaluations the listing of unchanged folders, which takes a system call
 * for each entry, and the hashing of unchanged files.
 */
public record CachingEvalIO(HostEvalIO outside, Memory memory) implements EvalIO {
  /** It belongs to the engine. */
  public static final class Memory {
    private final FileStatCache<Listing> listings =
        new FileStatCache<>(200_000, listing -> listing.names().size() + 4);
    private final FileStatCache<Nar.Digest> digests = new FileStatCache<>(50_000, _ -> 1);
  }

  @Override
  public Listing list(Path folder) throws IOException {
    return memory.listings.get(folder, () -> outside.list(folder));
  }

  @Override
  public Archive archiveFile(Path file) throws IOException {
    return new Archive(
        memory.digests.get(file, () -> outside.archiveFile(file).digest()),
        NarSource.of(file, (_, _) -> false));
  }

  @Override
  public Nar.@Nullable FileType type(Path path) throws IOException {
    return outside.type(path);
  }

  @Override
  public byte[] read(Path file) throws IOException {
    return outside.read(file);
  }

  @Override
  public Bytes readLink(Path link) throws IOException {
    return outside.readLink(link);
  }

  @Override
  public Hash hash(Path file, HashAlgorithm algorithm) throws IOException {
    return outside.hash(file, algorithm);
  }

  @Override
  public Archive archive(Path root, Nar.Filter filter) {
    return outside.archive(root, filter);
  }

  @Override
  public NarSource flatArchive(Path file) {
    return outside.flatArchive(file);
  }

  @Override
  public String variable(String name) {
    return outside.variable(name);
  }

  @Override
  public long time() {
    return outside.time();
  }
}
