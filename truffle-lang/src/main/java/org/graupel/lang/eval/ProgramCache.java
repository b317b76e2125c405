package org.graupel.lang.eval;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.SequencedMap;
import org.graupel.lang.runtime.CodeUnit;
import org.graupel.lang.source.SourceFile;
import org.graupel.lang.syntax.GlobalScope;
import org.graupel.lang.syntax.ParsedSource;
import org.graupel.lang.syntax.ParserOptions;
import org.graupel.lang.translate.NodeBuilder;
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
  private static final long FILE_BYTES = 64 << 20;

  private static final long TEXT_BYTES = 1 << 20;
  private static final int ENTRY_OVERHEAD = 4096;

  /** A source, ready to run in the root environment. */
  record Code(ParsedSource program, CodeUnit body) {}

  /** {@code identity} is a file's path, or the whole of any other source. */
  private record Key(String name, Bytes identity, NixPath folder, List<Symbol> extra) {}

  private final SymbolTable symbols;
  private final GlobalScope scope;
  private final ParserOptions dialect;
  private final Shelf files = new Shelf(FILE_BYTES);
  private final Shelf texts = new Shelf(TEXT_BYTES);

  public ProgramCache(SymbolTable symbols, GlobalScope scope, ParserOptions dialect) {
    this.symbols = symbols;
    this.scope = scope;
    this.dialect = dialect;
  }

  Code get(SourceFile source, NixPath folder, List<Symbol> extra) {
    byte[] path = source.path();
    Shelf shelf = path == null ? texts : files;
    Key key =
        new Key(
            source.name(), Bytes.unsafeWrap(path == null ? source.text() : path), folder, extra);
    Code code = shelf.get(key);
    if (code == null || !Arrays.equals(code.program().file().text(), source.text())) {
      ParsedSource program = ParsedSource.parse(source, folder, dialect, symbols, scope, extra);
      code = new Code(program, NodeBuilder.body(program.root()));
      shelf.put(key, code);
    }
    return code;
  }

  private static final class Shelf {
    private final SequencedMap<Key, Code> entries = new LinkedHashMap<>(256, 0.75f, true);
    private long room;

    Shelf(long capacity) {
      room = capacity;
    }

    synchronized @Nullable Code get(Key key) {
      return entries.get(key);
    }

    synchronized void put(Key key, Code code) {
      room += weight(entries.put(key, code)) - weight(code);
      while (room < 0) {
        room += weight(entries.pollFirstEntry().getValue());
      }
    }

    private static long weight(@Nullable Code code) {
      return code == null ? 0 : (long) code.program().file().text().length + ENTRY_OVERHEAD;
    }
  }
}
