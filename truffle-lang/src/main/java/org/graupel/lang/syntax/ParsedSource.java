package org.graupel.lang.syntax;

import java.util.List;
import java.util.Objects;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Position;
import org.graupel.lang.source.SourceFile;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.Symbol;
import org.graupel.lang.value.SymbolTable;

/**
 * A parsed and resolved source.
 *
 * @param names the names in it, in the order of their first appearance
 * @param paths its path literals
 */
public record ParsedSource(
    SourceFile file, Expr root, List<Symbol> names, List<NixPath> paths, List<String> warnings) {
  public static final int MAX_NESTING = 100_000;
  public static final int MAX_BYTES = 256 << 20;

  /**
   * Parses and resolves a source.
   *
   * @param folder where relative paths start
   * @param extra more variables, which follow the globals' in the environment that the root runs in
   */
  public static ParsedSource parse(
      SourceFile file,
      NixPath folder,
      ParserOptions dialect,
      SymbolTable symbols,
      GlobalScope globals,
      List<Symbol> extra) {
    checkSize(file.name(), file.text().length);
    ParsedSource program;
    try {
      program = new Parser(file, folder, dialect, symbols).parse();
    } catch (NixError e) {
      throw Objects.requireNonNullElse(EncodingDiagnostics.wrongEncoding(file), e);
    }
    new Resolver(globals, extra).resolve(program.root);
    return program;
  }

  public static void checkSize(String name, long bytes) {
    if (bytes > MAX_BYTES) {
      throw new NixError(
          NixError.Kind.LIMIT,
          "'" + name + "' has " + bytes + " bytes, but a Nix source may have at most 256 MiB");
    }
  }

  static NixError tooDeep(Position position) {
    return new NixError(
            NixError.Kind.LIMIT, "the source is nested more than " + MAX_NESTING + " levels deep")
        .at(position);
  }
}
