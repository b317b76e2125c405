package org.graupel.lang.io;

import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Instant;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.graupel.lang.format.ByteSink;
import org.graupel.lang.format.FormatException;
import org.graupel.lang.limits.Meter;
import org.graupel.store.Bytes;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.Nar;
import org.graupel.store.NarSource;
import org.graupel.store.StoreException;
import org.graupel.store.internal.nar.HashingSink;
import org.graupel.store.internal.nar.NarStream;
import org.graupel.store.internal.util.FileTrees;
import org.graupel.store.internal.util.InterruptibleFiles;
import org.graupel.store.internal.util.PathCodec;
import org.jspecify.annotations.Nullable;

/** The world as it is, with a given environment. */
public record HostEvalIO(Map<String, String> environment) implements EvalIO {
  private static final long MAX_FILE_BYTES = Integer.MAX_VALUE - 8;
  private static final int CHUNK_BYTES = 8192;

  @Override
  public Nar.@Nullable FileType type(Path path) throws IOException {
    return FileTrees.typeIfAny(path);
  }

  @Override
  public byte[] read(Path file) throws IOException {
    BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
    if (attributes.isOther()) {
      return readUntilEnd(file);
    }
    if (attributes.size() > MAX_FILE_BYTES) {
      throw tooLarge();
    }
    Meter.charge(attributes.size());
    return Files.readAllBytes(file);
  }

  private static byte[] readUntilEnd(Path file) throws IOException {
    ByteSink contents = new ByteSink();
    byte[] chunk = new byte[CHUNK_BYTES];
    try (InputStream in = InterruptibleFiles.open(file)) {
      for (int count; (count = in.read(chunk)) >= 0; ) {
        contents.append(chunk, 0, count);
      }
    } catch (FormatException e) {
      throw tooLarge();
    }
    return contents.toByteArray();
  }

  private static IOException tooLarge() {
    return new FileSystemException(null, null, "a Nix string holds at most 2 GiB");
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
    return hashFile(file, algorithm);
  }

  /** An interrupt ends this with an {@link IOException}. */
  public static Hash hashFile(Path file, HashAlgorithm algorithm) throws IOException {
    HashingSink sink = new HashingSink(algorithm);
    try (InputStream in = InterruptibleFiles.open(file)) {
      in.transferTo(sink);
    }
    return sink.finish().hash();
  }

  @Override
  public Archive archive(Path root, Nar.Filter filter) {
    Set<Bytes> kept = new HashSet<>();
    Nar.Digest digest =
        digest(NarSource.of(root, (path, type) -> filter.keep(path, type) && kept.add(path)));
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

  /** Like {@link Nar#digest}, but a cancelled run need not wait for the end of a large tree. */
  static Nar.Digest digest(NarSource source) {
    HashingSink sink = new HashingSink(HashAlgorithm.SHA256);
    try {
      source.writeTo(
          new FilterOutputStream(sink) {
            @Override
            public void write(byte[] bytes, int offset, int length) {
              Meter.poll();
              sink.write(bytes, offset, length);
            }
          });
    } catch (IOException e) {
      throw StoreException.of("reading a file tree", e);
    }
    return sink.finish();
  }
}
