package org.graupel.lang.eval;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SequencedMap;
import org.graupel.lang.compiler.CodeImage;
import org.graupel.lang.compiler.GlobalScope;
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
 * An engine's code, by source. A file is read anew by each evaluation and compared with the text
 * that was parsed, so no edit is missed. What was used least recently goes first.
 */
public final class ProgramCache {
  /** Room for all of Nixpkgs' library and packages that a large system touches. */
  private static final long FILE_BYTES = Math.min(128 << 20, Runtime.getRuntime().maxMemory() / 3);

  private static final long TEXT_BYTES = 2 << 20;
  private static final int ENTRY_OVERHEAD = 4096;
  private static final int SYMBOL_OVERHEAD = 96;

  /** {@code identity} is a file's path, or the whole of any other source. */
  private record Key(String name, Bytes identity, NixPath folder, List<Symbol> extra) {}

  private final SymbolTable symbols;
  private final GlobalScope scope;
  private final ParserOptions options;
  private final LruMap files = new LruMap(FILE_BYTES);
  private final LruMap texts = new LruMap(TEXT_BYTES);

  public ProgramCache(SymbolTable symbols, GlobalScope scope, ParserOptions options) {
    this.symbols = symbols;
    this.scope = scope;
    this.options = options;
  }

  LoadedSource get(SourceFile source, NixPath folder, List<Symbol> extra) {
    byte[] path = source.path();
    LruMap cache = path == null ? texts : files;
    Key key =
        new Key(
            source.name(), Bytes.unsafeWrap(path == null ? source.text() : path), folder, extra);
    LoadedSource code = cache.get(key);
    if (code == null || !Arrays.equals(code.image().file().text(), source.text())) {
      code =
          new LoadedSource(
              CodeImage.compile(parse(source, folder), folder, scope, extra),
              scope,
              options,
              symbols);
      cache.put(key, code);
    }
    return code;
  }

  ParsedSource parse(SourceFile source, NixPath folder) {
    return ParsedSource.parse(source, folder, options, symbols);
  }

  private static final class LruMap {
    private final SequencedMap<Key, LoadedSource> entries = new LinkedHashMap<>(256, 0.75f, true);
    private long room;

    LruMap(long capacity) {
      room = capacity;
    }

    synchronized @Nullable LoadedSource get(Key key) {
      return entries.get(key);
    }

    synchronized void put(Key key, LoadedSource code) {
      room += weight(key, entries.put(key, code)) - weight(key, code);
      while (room < 0) {
        Map.Entry<Key, LoadedSource> eldest = entries.pollFirstEntry();
        room += weight(eldest.getKey(), eldest.getValue());
      }
    }

    /** A source is held as text and as code. The key may hold names that Nix code has computed. */
    private static long weight(Key key, @Nullable LoadedSource code) {
      if (code == null) {
        return 0;
      }
      long bytes =
          ENTRY_OVERHEAD
              + 2L * code.image().file().text().length
              + key.name().length()
              + key.folder().bytes().length;
      for (Symbol name : key.extra()) {
        bytes += SYMBOL_OVERHEAD + name.bytes().length;
      }
      return bytes;
    }
  }
}
