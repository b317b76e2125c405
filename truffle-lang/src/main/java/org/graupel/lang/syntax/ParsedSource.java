package org.graupel.lang.syntax;

import java.util.List;
import java.util.Objects;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Position;
import org.graupel.lang.source.SourceFile;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.SymbolTable;
import org.jspecify.annotations.Nullable;

/**
 * A parsed source. Its variables are not yet resolved.
 *
 * @param paths its path literals
 * @param spans null unless it was parsed for tools
 */
public record ParsedSource(
    SourceFile file,
    Expr root,
    NameTable names,
    List<NixPath> paths,
    List<String> warnings,
    @Nullable Spans spans) {
  public static final int MAX_NESTING = 100_000;
  public static final int MAX_BYTES = 256 << 20;

  /** Parses a source whose relative paths start in {@code folder}. */
  public static ParsedSource parse(
      SourceFile file, NixPath folder, ParserOptions options, SymbolTable symbols) {
    return parse(file, folder, options, symbols, null);
  }

  /** The same, for code that tools are to see. */
  public static ParsedSource parseWithSpans(
      SourceFile file, NixPath folder, ParserOptions options, SymbolTable symbols) {
    return parse(file, folder, options, symbols, new Spans());
  }

  private static ParsedSource parse(
      SourceFile file,
      NixPath folder,
      ParserOptions options,
      SymbolTable symbols,
      @Nullable Spans spans) {
    checkSize(file.name(), file.text().length);
    try {
      return new Parser(file, folder, options, symbols, spans).parse();
    } catch (NixError e) {
      throw Objects.requireNonNullElse(EncodingDiagnostics.wrongEncoding(file), e);
    }
  }

  public static void checkSize(String name, long bytes) {
    if (bytes > MAX_BYTES) {
      throw new NixError(
          NixError.Kind.LIMIT,
          "'" + name + "' has " + bytes + " bytes, but a Nix source may have at most 256 MiB");
    }
  }

  public static NixError tooDeep(Position position) {
    return new NixError(
            NixError.Kind.LIMIT, "the source is nested more than " + MAX_NESTING + " levels deep")
        .at(position);
  }
}
