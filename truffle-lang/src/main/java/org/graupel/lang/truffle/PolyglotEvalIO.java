package org.graupel.lang.truffle;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import com.oracle.truffle.api.TruffleFile;
import com.oracle.truffle.api.TruffleLanguage;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.time.Instant;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.graupel.lang.io.EvalIO;
import org.graupel.lang.io.Listing;
import org.graupel.lang.source.NixError;
import org.graupel.store.Bytes;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.Nar;
import org.graupel.store.NarSource;
import org.graupel.store.StoreException;
import org.graupel.store.internal.nar.WireFormat;
import org.jspecify.annotations.Nullable;

/**
 * Reads through a polyglot context's own file system and environment, so that its access policies
 * apply.
 */
record PolyglotEvalIO(TruffleLanguage.Env env) implements EvalIO {
  private static final int MAX_DEPTH = 64;

  private interface Access<T> {
    T to(TruffleFile file) throws IOException;
  }

  private <T> T access(Path path, Access<T> access) throws IOException {
    try {
      return access.to(env.getPublicTruffleFile(path.toString()));
    } catch (SecurityException e) {
      throw new NixError(
          NixError.Kind.DENIED,
          "access to absolute path '" + path + "' is forbidden by the context's IO policy");
    }
  }

  @Override
  public Nar.@Nullable FileType type(Path path) throws IOException {
    if (!env.isFileIOAllowed()) {
      return null;
    }
    if (!access(path, file -> file.exists(NOFOLLOW_LINKS))) {
      return null;
    }
    return access(
        path,
        file -> {
          if (file.isSymbolicLink()) {
            return Nar.FileType.SYMLINK;
          }
          return file.isDirectory()
              ? Nar.FileType.DIRECTORY
              : file.isRegularFile() ? Nar.FileType.REGULAR : Nar.FileType.OTHER;
        });
  }

  @Override
  public byte[] read(Path file) throws IOException {
    return access(file, TruffleFile::readAllBytes);
  }

  @Override
  public Listing list(Path folder) throws IOException {
    return Listing.of(entries(folder));
  }

  private NavigableMap<Bytes, Nar.FileType> entries(Path folder) throws IOException {
    NavigableMap<Bytes, Nar.FileType> entries = new TreeMap<>();
    for (TruffleFile child : access(folder, TruffleFile::list)) {
      entries.put(
          Bytes.utf8(child.getName()),
          Objects.requireNonNullElse(type(folder.resolve(child.getName())), Nar.FileType.OTHER));
    }
    return entries;
  }

  @Override
  public Bytes readLink(Path link) throws IOException {
    return Bytes.utf8(access(link, TruffleFile::readSymbolicLink).getPath());
  }

  @Override
  public Hash hash(Path file, HashAlgorithm algorithm) throws IOException {
    return algorithm.hash(read(file));
  }

  @Override
  public Archive archive(Path root, Nar.Filter filter) {
    ByteArrayOutputStream nar = new ByteArrayOutputStream();
    try {
      WireFormat.writeText(nar, "nix-archive-1");
      write(nar, root, "", filter, 0);
    } catch (IOException e) {
      throw StoreException.of("reading '" + root + "'", e);
    }
    byte[] bytes = nar.toByteArray();
    return new Archive(
        new Nar.Digest(HashAlgorithm.SHA256.hash(bytes), bytes.length),
        () -> new ByteArrayInputStream(bytes));
  }

  @Override
  public NarSource flatArchive(Path file) throws IOException {
    return NarSource.ofContents(Bytes.unsafeWrap(read(file)));
  }

  private void write(OutputStream nar, Path path, String relative, Nar.Filter filter, int depth)
      throws IOException {
    Nar.FileType type = type(path);
    words(nar, "(", "type");
    if (type == Nar.FileType.SYMLINK) {
      words(nar, "symlink", "target", readLink(path).toText());
    } else if (type == Nar.FileType.REGULAR) {
      words(nar, "regular");
      if (access(path, PolyglotEvalIO::isExecutable)) {
        words(nar, "executable", "");
      }
      words(nar, "contents", Bytes.unsafeWrap(read(path)).toText());
    } else if (type == Nar.FileType.DIRECTORY && depth < MAX_DEPTH) {
      words(nar, "directory");
      for (Map.Entry<Bytes, Nar.FileType> entry : entries(path).entrySet()) {
        String name = entry.getKey().toText();
        if (filter.keep(Bytes.utf8(relative + name), entry.getValue())) {
          words(nar, "entry", "(", "name", name, "node");
          write(nar, path.resolve(name), relative + name + "/", filter, depth + 1);
          words(nar, ")");
        }
      }
    } else {
      throw new StoreException(
          "file '" + path + "' has an unsupported type, or is nested too deep");
    }
    words(nar, ")");
  }

  private static boolean isExecutable(TruffleFile file) throws IOException {
    try {
      return file.getPosixPermissions().contains(PosixFilePermission.OWNER_EXECUTE);
    } catch (UnsupportedOperationException e) {
      return false;
    }
  }

  private static void words(OutputStream nar, String... words) throws IOException {
    for (String word : words) {
      WireFormat.writeText(nar, word);
    }
  }

  @Override
  public String variable(String name) {
    return env.getEnvironment().getOrDefault(name, "");
  }

  @Override
  public long time() {
    return Instant.now().getEpochSecond();
  }
}
