package org.graupel.lang.cache;

import java.io.IOException;
import java.nio.file.Path;
import org.graupel.lang.io.EvalIO;
import org.graupel.lang.io.Listing;
import org.graupel.store.Bytes;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.Nar;
import org.graupel.store.NarSource;
import org.graupel.store.internal.util.PathCodec;
import org.jspecify.annotations.Nullable;

/** Notes every read, for the result cache. */
public record TrackingEvalIO(EvalIO outside, DependencyLog reads) implements EvalIO {
  @Override
  public Nar.@Nullable FileType type(Path path) throws IOException {
    Nar.FileType type = outside.type(path);
    reads.type(path, type);
    return type;
  }

  @Override
  public byte[] read(Path file) throws IOException {
    reads.contents(file);
    return outside.read(file);
  }

  @Override
  public Listing list(Path folder) throws IOException {
    reads.contents(folder);
    return outside.list(folder);
  }

  @Override
  public Bytes readLink(Path link) throws IOException {
    reads.contents(link);
    return outside.readLink(link);
  }

  @Override
  public Hash hash(Path file, HashAlgorithm algorithm) throws IOException {
    reads.contents(file);
    return outside.hash(file, algorithm);
  }

  @Override
  public Archive archive(Path root, Nar.Filter filter) {
    reads.contents(root);
    return outside.archive(
        root,
        (name, type) -> {
          boolean keep = filter.keep(name, type);
          if (keep) {
            reads.contents(PathCodec.resolve(root, name));
          }
          return keep;
        });
  }

  @Override
  public Archive archiveFile(Path file) throws IOException {
    reads.contents(file);
    return outside.archiveFile(file);
  }

  @Override
  public NarSource flatArchive(Path file) throws IOException {
    reads.contents(file);
    return outside.flatArchive(file);
  }

  @Override
  public String variable(String name) {
    String value = outside.variable(name);
    reads.variable(name, value);
    return value;
  }

  @Override
  public long time() {
    reads.unrepeatable();
    return outside.time();
  }
}
