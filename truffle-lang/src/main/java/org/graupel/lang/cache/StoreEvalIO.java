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

/** Reads the files of valid store paths. They never change, so no read is recorded. */
public record StoreEvalIO(HostEvalIO io) implements EvalIO {
  /** The path alone would not do: another store, or a rebuild, may have other bytes there. */
  @Override
  public @Nullable Version version(Path file) {
    FileFingerprint seen = FileFingerprint.ofStatus(file);
    return seen == null
        ? null
        : new Version(seen.stamp(), () -> FileFingerprint.readIfStamped(file, seen.stamp()));
  }

  @Override
  public Nar.@Nullable FileType type(Path path) throws IOException {
    return io.type(path);
  }

  @Override
  public byte[] read(Path file) throws IOException {
    return io.read(file);
  }

  @Override
  public Listing list(Path folder) throws IOException {
    return io.list(folder);
  }

  @Override
  public Bytes readLink(Path link) throws IOException {
    return io.readLink(link);
  }

  @Override
  public Hash hash(Path file, HashAlgorithm algorithm) throws IOException {
    return io.hash(file, algorithm);
  }

  @Override
  public Archive archive(Path root, Nar.Filter filter) {
    return io.archive(root, filter);
  }

  @Override
  public NarSource flatArchive(Path file) {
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
