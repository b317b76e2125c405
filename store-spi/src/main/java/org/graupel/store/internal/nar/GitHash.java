package org.graupel.store.internal.nar;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Map;
import java.util.TreeMap;
import org.graupel.store.Bytes;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.StoreException;
import org.graupel.store.internal.util.FileTrees;
import org.graupel.store.internal.util.PathCodec;

/** The name that Git gives to a file, link or directory: the hash of its blob or tree. */
public final class GitHash {
  private GitHash() {}

  public static void checkAlgorithm(HashAlgorithm algorithm) {
    if (algorithm != HashAlgorithm.SHA1 && algorithm != HashAlgorithm.SHA256) {
      throw new StoreException("Git hashing needs sha1 or sha256, not " + algorithm);
    }
  }

  public static Hash of(Path file, HashAlgorithm algorithm) throws IOException {
    checkAlgorithm(algorithm);
    return of(file, FileTrees.stat(file), algorithm);
  }

  private static Hash of(Path file, BasicFileAttributes attributes, HashAlgorithm algorithm)
      throws IOException {
    HashingSink sink = new HashingSink(algorithm);
    switch (FileTrees.typeOf(attributes)) {
      case REGULAR -> {
        sink.write(header("blob", attributes.size()));
        Files.copy(file, sink);
      }
      case SYMLINK -> object(sink, "blob", PathCodec.readLink(file).unsafeArray());
      case DIRECTORY -> object(sink, "tree", tree(file, algorithm));
      case OTHER -> throw new StoreException("file '" + file + "' has an unsupported type");
    }
    return sink.finish().hash();
  }

  private static byte[] tree(Path directory, HashAlgorithm algorithm) throws IOException {
    Map<Bytes, byte[]> entries = new TreeMap<>();
    for (Map.Entry<Bytes, Path> child : PathCodec.list(directory).entrySet()) {
      BasicFileAttributes attributes = FileTrees.stat(child.getValue());
      ByteArrayOutputStream entry = new ByteArrayOutputStream();
      entry.writeBytes(mode(attributes).getBytes(US_ASCII));
      entry.write(' ');
      entry.writeBytes(child.getKey().unsafeArray());
      entry.write(0);
      entry.writeBytes(of(child.getValue(), attributes, algorithm).digest().unsafeArray());
      // Git sorts a directory as if its name ended in a slash.
      entries.put(
          attributes.isDirectory() ? Bytes.utf8(child.getKey().toText() + "/") : child.getKey(),
          entry.toByteArray());
    }
    ByteArrayOutputStream tree = new ByteArrayOutputStream();
    entries.values().forEach(tree::writeBytes);
    return tree.toByteArray();
  }

  private static String mode(BasicFileAttributes attributes) {
    if (attributes.isRegularFile()) {
      return FileTrees.isExecutable(attributes) ? "100755" : "100644";
    }
    return attributes.isDirectory() ? "40000" : "120000";
  }

  private static void object(HashingSink sink, String type, byte[] contents) throws IOException {
    sink.write(header(type, contents.length));
    sink.write(contents);
  }

  private static byte[] header(String type, long size) {
    return (type + " " + size + "\0").getBytes(US_ASCII);
  }
}
