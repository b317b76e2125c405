package org.graupel.lang.eval;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;
import org.graupel.lang.compiler.CodeImage;
import org.graupel.lang.compiler.GlobalScope;
import org.graupel.lang.compiler.StoredImage;
import org.graupel.lang.format.ByteSink;
import org.graupel.lang.io.EvalIO;
import org.graupel.lang.runtime.EvalThread;
import org.graupel.lang.syntax.ParserOptions;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.Symbol;
import org.graupel.lang.value.SymbolTable;
import org.graupel.store.Bytes;
import org.graupel.store.internal.util.CacheFolder;
import org.graupel.store.internal.util.FileTrees;
import org.jspecify.annotations.Nullable;

/**
 * Compiled sources in the user's cache directory, so that a new process need not parse them. There
 * is one entry for each path, good for one stamp of the file. Thread-safe.
 */
public final class CodeCache {
  private static final Duration KEPT_FOR = Duration.ofDays(7);

  /** One write in so many deletes old entries, since that lists the whole folder. */
  private static final int WRITES_PER_PRUNING = 4096;

  /**
   * Where the entries are.
   *
   * @param build tells this build of Graupel from all others
   */
  public record Location(Path folder, String build) {}

  private final Location location;
  private final SymbolTable symbols;

  /** A digest of the settings that decide how a source compiles. */
  private final long dialect;

  private volatile boolean created;
  private volatile boolean writable = true;

  public CodeCache(
      Location location, SymbolTable symbols, GlobalScope globals, ParserOptions options) {
    this.location = location;
    this.symbols = symbols;
    Symbol[] constants = globals.constants().keySet().toArray(new Symbol[0]);
    Arrays.sort(constants);
    this.dialect =
        digest(
            0,
            Bytes.utf8(
                    Arrays.toString(constants)
                        + globals.variables()
                        + Arrays.toString(globals.builtins().names())
                        + options.pipeOperators()
                        + options.urlLiterals()
                        + options.absolutePaths()
                        + options.shortPaths()
                        + options.home())
                .unsafeArray());
  }

  @Nullable CodeImage load(NixPath file, EvalIO.Version version) {
    byte[] stored = CacheFolder.read(entry(file));
    return stored == null
        ? null
        : StoredImage.read(stored, key(file, version), file, version.reread(), symbols);
  }

  void save(NixPath file, EvalIO.Version version, CodeImage image) {
    byte[] stored = writable ? StoredImage.write(image, key(file, version)) : null;
    if (stored == null) {
      return;
    }
    try {
      if (!created) {
        // The code holds what only its user could read.
        FileTrees.makePrivate(Files.createDirectories(location.folder));
        created = true;
      }
      CacheFolder.write(entry(file), stored);
      if (ThreadLocalRandom.current().nextInt(WRITES_PER_PRUNING) == 0) {
        prune();
      }
    } catch (IOException e) {
      // A home that is full or read-only costs only time.
      EvalThread.current().checkCancelled();
      writable = false;
    }
  }

  private void prune() throws IOException {
    Instant oldest = Instant.now().minus(KEPT_FOR);
    for (Path entry : FileTrees.children(location.folder)) {
      // Unlike Files, this does not throw if another process has just deleted the entry.
      if (entry.toFile().lastModified() < oldest.toEpochMilli()) {
        Files.deleteIfExists(entry);
      }
    }
  }

  /** Two paths may share an entry. The key in it tells them apart. */
  private Path entry(NixPath file) {
    return location.folder.resolve(Long.toHexString(digest(dialect, file.bytes())));
  }

  private byte[] key(NixPath file, EvalIO.Version version) {
    return new ByteSink(512)
        .append(Bytes.utf8(location.build).unsafeArray())
        .append('\0')
        .append(dialect)
        .append('\0')
        .append(version.stamp())
        .append('\0')
        .append(file.bytes())
        .toByteArray();
  }

  /** FNV-1a. SHA-256 is slow until the JVM has compiled it. */
  private static long digest(long seed, byte[] bytes) {
    long hash = seed ^ 0xcbf29ce484222325L;
    for (byte b : bytes) {
      hash = (hash ^ (b & 0xff)) * 0x100000001b3L;
    }
    return hash;
  }
}
