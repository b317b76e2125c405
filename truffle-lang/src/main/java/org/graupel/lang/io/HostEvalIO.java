package org.graupel.lang.io;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.graupel.store.Bytes;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.Nar;
import org.graupel.store.NarSource;
import org.graupel.store.internal.nar.HashingSink;
import org.graupel.store.internal.nar.NarStream;
import org.graupel.store.internal.util.FileTrees;
import org.graupel.store.internal.util.PathCodec;
import org.jspecify.annotations.Nullable;

/** The world as it is, with a given environment. */
public record HostEvalIO(Map<String, String> environment) implements EvalIO {
  private static final long MAX_FILE_BYTES = Integer.MAX_VALUE - 8;

  @Override
  public Nar.@Nullable FileType type(Path path) throws IOException {
    return FileTrees.typeIfAny(path);
  }

  @Override
  public byte[] read(Path file) throws IOException {
    try {
      return Files.readAllBytes(file);
    } catch (OutOfMemoryError e) {
      if (Files.size(file) > MAX_FILE_BYTES) {
        throw new FileSystemException(null, null, "a Nix string holds at most 2 GiB");
      }
      throw e;
    }
  }

  @Override
  public Listing list(Path folder) throws IOException {
    return new Listing(PathCodec.names(folder), name -> type(PathCodec.resolve(folder, name)));
  }

  @Override
  public Bytes readLink(Path link) throws IOException {
    return PathCodec.readLink(link);
  }

  @Override
  public Hash hash(Path file, HashAlgorithm algorithm) throws IOException {
    return HashingSink.hashFile(file, algorithm);
  }

  @Override
  public Archive archive(Path root, Nar.Filter filter) {
    Set<Bytes> kept = new HashSet<>();
    Nar.Digest digest =
        Nar.digest(NarSource.of(root, (path, type) -> filter.keep(path, type) && kept.add(path)));
    return new Archive(digest, NarSource.of(root, (path, _) -> kept.contains(path)));
  }

  @Override
  public NarSource flatArchive(Path file) {
    return () -> NarStream.ofFlatFile(file);
  }

  @Override
  public String variable(String name) {
    return environment.getOrDefault(name, "");
  }

  @Override
  public long time() {
    return Instant.now().getEpochSecond();
  }
}
