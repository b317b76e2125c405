package org.graupel.lang.compiler;

import java.util.Arrays;
import java.util.List;
import org.graupel.lang.source.SourceFile;
import org.graupel.lang.syntax.ParsedSource;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.Symbol;
import org.jspecify.annotations.Nullable;

/**
 * A compiled source. Most of a source never runs, so this form is made to be small; nodes are built
 * from it one unit at a time.
 *
 * <p>A <em>unit</em> is the code of a thunk or function: a {@link UnitHeader} and an expression of
 * {@link Opcode}s. Numbers are variable-length, names are indices into {@link #names}, and
 * positions are offsets from that of the unit.
 */
public final class CodeImage {
  /** A source with more path literals is an index, most of whose entries are never used. */
  private static final int MAX_LISTED_PATHS = 64;

  private final SourceFile file;
  private final NixPath folder;
  final byte[] code;
  final Symbol[] names;
  private final int writtenNames;
  private final int root;
  private final List<NixPath> paths;
  private final List<String> warnings;
  private final @Nullable DebugInfo debugInfo;

  CodeImage(
      SourceFile file,
      NixPath folder,
      byte[] code,
      Symbol[] names,
      int writtenNames,
      int root,
      List<NixPath> paths,
      List<String> warnings,
      @Nullable DebugInfo debugInfo) {
    this.debugInfo = debugInfo;
    this.file = file;
    this.folder = folder;
    this.code = code;
    this.names = names;
    this.writtenNames = writtenNames;
    this.root = root;
    this.paths = paths.size() > MAX_LISTED_PATHS ? List.of() : paths;
    this.warnings = warnings;
  }

  /**
   * Compiles a source, or refuses a variable that is not defined.
   *
   * @param extra more variables, which follow those of the globals in the root frame
   */
  public static CodeImage compile(
      ParsedSource source, NixPath folder, GlobalScope globals, List<Symbol> extra) {
    return new Compiler(source, folder, globals, extra).compile();
  }

  public SourceFile file() {
    return file;
  }

  /** Where the source's relative paths start. */
  public NixPath folder() {
    return folder;
  }

  /** The offset of the unit that evaluates the whole source. It captures the root frame. */
  public int root() {
    return root;
  }

  /** The names that the source spells out, in the order of their first appearance. */
  public List<Symbol> writtenNames() {
    return Arrays.asList(names).subList(0, writtenNames);
  }

  /** The files that the source is likely to use. */
  public List<NixPath> likelyPaths() {
    return paths;
  }

  public List<String> warnings() {
    return warnings;
  }

  /** Null unless the source was {@linkplain ParsedSource#parseWithSpans parsed for tools}. */
  public @Nullable DebugInfo debugInfo() {
    return debugInfo;
  }
}
