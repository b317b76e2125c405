package org.graupel.lang.eval;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SequencedMap;
import java.util.function.Supplier;
import org.graupel.lang.compiler.CodeImage;
import org.graupel.lang.compiler.GlobalScope;
import org.graupel.lang.io.EvalIO;
import org.graupel.lang.source.SourceFile;
import org.graupel.lang.syntax.ParsedSource;
import org.graupel.lang.syntax.ParserOptions;
import org.graupel.lang.translate.LoadedSource;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.Symbol;
import org.graupel.lang.value.SymbolTable;
import org.graupel.store.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * An engine's code, by source. Each evaluation compares a file's stamp, or else its text, with the
 * one that was compiled, so no edit is missed. What was used least recently goes first.
 */
public final class ProgramCache {
  /** Room for all of Nixpkgs' library and packages that a large system touches. */
  private static final long FILE_BYTES = Math.min(128 << 20, Runtime.getRuntime().maxMemory() / 3);

  private static final long TEXT_BYTES = 2 << 20;
  private static final int ENTRY_OVERHEAD = 4096;
  private static final int SYMBOL_OVERHEAD = 96;

  /**
   * {@code identity} is a file's path, or the whole of any other source. The equality that Java
   * would give this record is slow to start.
   */
  private record Key(
      String name, Bytes identity, NixPath folder, List<Symbol> extra, boolean forTools) {
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Key that
          && identity.equals(that.identity)
          && name.equals(that.name)
          && folder.equals(that.folder)
          && extra.equals(that.extra)
          && forTools == that.forTools;
    }

    @Override
    public int hashCode() {
      return 31 * identity.hashCode() + extra.hashCode();
    }
  }

  /** Without a stamp, the code's source keeps its text. */
  private record Entry(LoadedSource code, @Nullable String stamp) {}

  private final SymbolTable symbols;
  private final GlobalScope scope;
  private final @Nullable CodeCache disk;
  private final ParserOptions options;
  private final LruMap files = new LruMap(FILE_BYTES);
  private final LruMap texts = new LruMap(TEXT_BYTES);

  public ProgramCache(
      SymbolTable symbols,
      GlobalScope scope,
      ParserOptions options,
      CodeCache.@Nullable Location onDisk) {
    this.disk = onDisk == null ? null : new CodeCache(onDisk, symbols, scope, options);
    this.symbols = symbols;
    this.scope = scope;
    this.options = options;
  }

  /** The code of a source that is at hand. */
  LoadedSource get(SourceFile source, NixPath folder, List<Symbol> extra, boolean forTools) {
    byte[] path = source.path();
    LruMap cache = path == null ? texts : files;
    Key key =
        new Key(
            source.name(),
            Bytes.unsafeWrap(path == null ? source.text() : path),
            folder,
            extra,
            forTools);
    Entry entry = cache.get(key);
    if (entry == null || !entry.code.image().file().holds(source.text())) {
      CodeImage image =
          forTools
              ? CodeImage.compile(
                  ParsedSource.parseWithSpans(source, folder, options, symbols),
                  folder,
                  scope,
                  extra)
              : compile(source, folder, extra);
      entry = new Entry(new LoadedSource(image, scope), null);
      cache.put(key, entry);
    }
    return entry.code;
  }

  /** The code of a file, which is read only if this version of it has not been compiled. */
  LoadedSource get(
      NixPath file, EvalIO.Version version, Supplier<SourceFile> read, List<Symbol> extra) {
    Key key = new Key(file.toString(), Bytes.unsafeWrap(file.bytes()), file.parent(), extra, false);
    Entry entry = files.get(key);
    if (entry == null || !version.stamp().equals(entry.stamp)) {
      CodeCache stored = extra.isEmpty() ? disk : null;
      CodeImage image = stored == null ? null : stored.load(file, version);
      if (image == null) {
        image = compile(read.get(), key.folder, extra);
        image.file().release(version.reread());
        if (stored != null) {
          stored.save(file, version, image);
        }
      }
      entry = new Entry(new LoadedSource(image, scope), version.stamp());
      files.put(key, entry);
    }
    return entry.code;
  }

  private CodeImage compile(SourceFile source, NixPath folder, List<Symbol> extra) {
    return CodeImage.compile(parse(source, folder), folder, scope, extra);
  }

  ParsedSource parse(SourceFile source, NixPath folder) {
    return ParsedSource.parse(source, folder, options, symbols);
  }

  private static final class LruMap {
    private final SequencedMap<Key, Entry> entries = new LinkedHashMap<>(256, 0.75f, true);
    private long room;

    LruMap(long capacity) {
      room = capacity;
    }

    synchronized @Nullable Entry get(Key key) {
      return entries.get(key);
    }

    synchronized void put(Key key, Entry entry) {
      room += weight(key, entries.put(key, entry)) - weight(key, entry);
      while (room < 0) {
        Map.Entry<Key, Entry> eldest = entries.pollFirstEntry();
        room += weight(eldest.getKey(), eldest.getValue());
      }
    }

    /**
     * Code and nodes take about twice the size of their source. The key may hold names that Nix
     * code has computed.
     */
    private static long weight(Key key, @Nullable Entry entry) {
      if (entry == null) {
        return 0;
      }
      long bytes =
          ENTRY_OVERHEAD
              + 2L * entry.code.image().file().length()
              + key.name().length()
              + key.folder().bytes().length;
      for (Symbol name : key.extra()) {
        bytes += SYMBOL_OVERHEAD + name.bytes().length;
      }
      return bytes;
    }
  }
}
