package org.graupel.lang.cache;

import static java.util.Objects.requireNonNull;

import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.graupel.lang.io.Diagnostic;
import org.graupel.store.Bytes;
import org.graupel.store.Nar;
import org.graupel.store.PathInfo;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.util.CacheFolder;
import org.graupel.store.internal.util.FileTrees;
import org.graupel.store.internal.util.PathCodec;
import org.jspecify.annotations.Nullable;

/** One key's file in the user's cache. Whatever is wrong with it, it counts as missing. */
public final class ResultCache {
  /** Part of each key, so that a new layout meets no old file. */
  private static final String FORMAT = "1";

  private static final Duration KEPT_FOR = Duration.ofDays(30);
  private static final Nar.FileType[] TYPES = Nar.FileType.values();

  /** A result, with the messages that came with it. */
  public record Hit(List<Bytes> result, List<Diagnostic> messages) {}

  private final Path file;

  public ResultCache(Path cacheFolder, List<String> key) {
    this.file =
        cacheFolder
            .resolve("results")
            .resolve(DependencyLog.digest(FORMAT + "\0" + String.join("\0", key)));
  }

  /**
   * The result, if all that was read for it is unchanged. Its store paths are first given to {@code
   * protect}.
   */
  public @Nullable Hit load(
      Store store, Map<String, String> environment, Consumer<List<StorePath>> protect) {
    byte[] stored = CacheFolder.read(file);
    if (stored == null) {
      return null;
    }
    try {
      ByteBuffer in = ByteBuffer.wrap(stored);
      if (!variablesHold(in, environment) || !filesHold(in) || !storeHolds(in, store, protect)) {
        return null;
      }
      List<Diagnostic> messages = new ArrayList<>();
      for (int left = in.getInt(); left > 0; left--) {
        messages.add(new Diagnostic(Diagnostic.Kind.valueOf(text(in)), bytes(in)));
      }
      List<Bytes> result = new ArrayList<>();
      for (int left = in.getInt(); left > 0; left--) {
        result.add(bytes(in));
      }
      return new Hit(List.copyOf(result), messages);
    } catch (BufferUnderflowException
        | IllegalArgumentException
        | IndexOutOfBoundsException
        | StoreException e) {
      return null;
    }
  }

  private static boolean variablesHold(ByteBuffer in, Map<String, String> environment) {
    for (int left = in.getInt(); left > 0; left--) {
      if (!DependencyLog.digest(environment.getOrDefault(text(in), "")).equals(text(in))) {
        return false;
      }
    }
    return true;
  }

  private static boolean filesHold(ByteBuffer in) {
    for (int left = in.getInt(); left > 0; left--) {
      Path path = PathCodec.toPath(FileSystems.getDefault(), bytes(in));
      int type = in.getInt();
      if (!new FileFingerprint(type < 0 ? null : TYPES[type], text(in), text(in)).holds(path)) {
        return false;
      }
    }
    return true;
  }

  private static boolean storeHolds(ByteBuffer in, Store store, Consumer<List<StorePath>> protect) {
    List<StorePath> paths = new ArrayList<>();
    for (int left = in.getInt(); left > 0; left--) {
      paths.add(StorePath.parse(text(in)));
    }
    protect.accept(paths);
    for (int i = 0, count = in.getInt(); i < count; i++) {
      PathInfo info = store.queryPathInfo(paths.get(i)).orElse(null);
      if (!text(in).equals(info == null ? "" : info.narHash().toBase64())) {
        return false;
      }
    }
    return true;
  }

  /** Keeps a result, unless something that it read cannot be checked. */
  public void save(DependencyLog dependencies, List<Bytes> result) {
    if (!dependencies.isRepeatable()) {
      return;
    }
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    DataOutputStream out = new DataOutputStream(bytes);
    try {
      out.writeInt(dependencies.variables.size());
      for (Map.Entry<String, String> variable : dependencies.variables.entrySet()) {
        write(out, variable.getKey(), variable.getValue());
      }
      writeFiles(out, dependencies.files().seen);
      writeStore(out, dependencies);
      out.writeInt(dependencies.messages.size());
      for (Diagnostic message : dependencies.messages) {
        write(out, message.kind().name(), message.text().toText());
      }
      out.writeInt(result.size());
      for (Bytes part : result) {
        write(out, part);
      }
      // A result may hold what only its user could read.
      Path folder = Files.createDirectories(requireNonNull(file.getParent()));
      FileTrees.makePrivate(folder);
      CacheFolder.write(file, bytes.toByteArray());
      prune(folder);
    } catch (IOException e) {
      // A home that is full or read-only costs only time.
    }
  }

  private static void writeFiles(DataOutputStream out, Map<Path, FileFingerprint> files)
      throws IOException {
    out.writeInt(files.size());
    for (Map.Entry<Path, FileFingerprint> each : files.entrySet()) {
      Nar.FileType type = each.getValue().type();
      write(out, PathCodec.toBytes(each.getKey()));
      out.writeInt(Arrays.asList(TYPES).indexOf(type));
      write(out, each.getValue().stamp(), each.getValue().digest());
    }
  }

  private static void writeStore(DataOutputStream out, DependencyLog dependencies)
      throws IOException {
    Set<StorePath> paths = new LinkedHashSet<>(dependencies.storePaths.keySet());
    paths.addAll(dependencies.kept);
    out.writeInt(paths.size());
    for (StorePath path : paths) {
      write(out, path.toString());
    }
    out.writeInt(dependencies.storePaths.size());
    for (String hash : dependencies.storePaths.values()) {
      write(out, hash);
    }
  }

  /** Deletes old entries. Only one key in 32 does, since that lists the whole folder. */
  private void prune(Path folder) throws IOException {
    if (String.valueOf(file.getFileName()).endsWith("0")) {
      for (Path other : FileTrees.children(folder)) {
        if (Files.getLastModifiedTime(other).toInstant().isBefore(Instant.now().minus(KEPT_FOR))) {
          Files.deleteIfExists(other);
        }
      }
    }
  }

  private static void write(DataOutputStream out, String... texts) throws IOException {
    for (String text : texts) {
      write(out, Bytes.utf8(text));
    }
  }

  private static void write(DataOutputStream out, Bytes bytes) throws IOException {
    out.writeInt(bytes.length());
    out.write(bytes.unsafeArray());
  }

  private static String text(ByteBuffer in) {
    return bytes(in).toText();
  }

  private static Bytes bytes(ByteBuffer in) {
    int length = in.getInt();
    if (length < 0 || length > in.remaining()) {
      throw new BufferUnderflowException();
    }
    byte[] bytes = new byte[length];
    in.get(bytes);
    return Bytes.unsafeWrap(bytes);
  }
}
