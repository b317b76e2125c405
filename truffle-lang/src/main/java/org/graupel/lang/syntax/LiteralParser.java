package org.graupel.lang.syntax;

import java.net.URI;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Position;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.WellKnownSymbols;

/** Parses numbers, strings and paths. Each method starts on its token and ends on the next. */
final class LiteralParser {
  private final Parser parser;
  private final Lexer lexer;
  private final NixPath folder;
  private final List<NixPath> paths = new ArrayList<>();
  private final ParserOptions options;
  private final List<String> warnings;

  LiteralParser(
      Parser parser, Lexer lexer, NixPath folder, ParserOptions options, List<String> warnings) {
    this.parser = parser;
    this.lexer = lexer;
    this.folder = folder;
    this.options = options;
    this.warnings = warnings;
  }

  Expr parse(Position position) {
    Expr literal =
        switch (lexer.token) {
          case INTEGER -> new Expr.Literal(position, integer(position));
          case FLOAT -> new Expr.Literal(position, floating(position));
          case QUOTE -> string(position);
          case INDENTED_QUOTE -> indented(position);
          case PATH -> path(position);
          case LOOKUP_PATH ->
              Parser.call(
                  position,
                  WellKnownSymbols.FIND_FILE,
                  new Expr.Var(position, WellKnownSymbols.NIX_PATH),
                  string(position, slice(lexer.start + 1, lexer.end - 1)));
          case URI -> uri(position);
          default -> throw parser.unexpected("an expression");
        };
    lexer.next();
    return literal;
  }

  private long integer(Position position) {
    try {
      return Long.parseLong(lexer.spelling());
    } catch (NumberFormatException e) {
      throw NixError.syntax("invalid integer '" + lexer.spelling() + "'", position)
          .hint("Integers have 64 bits.");
    }
  }

  private double floating(Position position) {
    String spelling = lexer.spelling();
    double value = Double.parseDouble(spelling);
    boolean underflows = value < Double.MIN_NORMAL && !spelling.matches("[0.]*([eE].*)?");
    if (Double.isInfinite(value) || underflows) {
      throw NixError.syntax("invalid float '" + spelling + "'", position);
    }
    return value;
  }

  private Expr uri(Position position) {
    String state = options.urlLiterals() == ParserOptions.Lint.FATAL ? "disallowed" : "discouraged";
    lint(
        options.urlLiterals(),
        position,
        "URL literals are " + state + "; write the string \"{}\"",
        "lint-url-literals");
    return string(position, slice(lexer.start, lexer.end));
  }

  private Expr string(Position position) {
    List<Expr.Part> parts = null;
    int offset = lexer.end;
    while (true) {
      int start = offset;
      offset = textEnd(position, start);
      boolean last = lexer.at(offset) == '"';
      if (last && parts == null) {
        lexer.end = offset + 1;
        return string(position, unescape(start, offset));
      }
      parts = parts == null ? new ArrayList<>() : parts;
      if (offset > start) {
        parts.add(new Expr.Part(position, string(position, unescape(start, offset))));
      }
      if (last) {
        lexer.end = offset + 1;
        return new Expr.Interpolation(position, false, parts);
      }
      parts.add(interpolation(offset));
      offset = lexer.end;
    }
  }

  /** The offset of the closing quote or the next interpolation. */
  private int textEnd(Position open, int start) {
    int offset = start;
    for (int c; (c = lexer.at(offset)) != '"' && !lexer.startsInterpolation(offset); ) {
      if (c == -1) {
        throw unclosed(open);
      }
      offset += c == '\\' || (c == '$' && lexer.at(offset + 1) == '$') ? 2 : 1;
    }
    return offset;
  }

  private byte[] unescape(int start, int end) {
    byte[] text = slice(start, end);
    int length = 0;
    for (int i = 0; i < text.length; i++) {
      byte c = text[i];
      if (c == '\\') {
        c = escaped(text[++i]);
      } else if (c == '\r') {
        c = '\n';
        i += i + 1 < text.length && text[i + 1] == '\n' ? 1 : 0;
      }
      text[length++] = c;
    }
    return length == text.length ? text : Arrays.copyOf(text, length);
  }

  private static byte escaped(byte c) {
    return switch (c) {
      case 'n' -> '\n';
      case 'r' -> '\r';
      case 't' -> '\t';
      default -> c;
    };
  }

  private Expr indented(Position position) {
    int offset = lexer.end;
    while (lexer.at(offset) == ' ') {
      offset++;
    }
    offset = lexer.at(offset) == '\n' ? offset + 1 : lexer.end;
    IndentedString string = new IndentedString(position);
    while (true) {
      int start = offset;
      offset = indentedTextEnd(start);
      if (offset > start) {
        string.text(slice(start, offset));
      }
      int c = lexer.at(offset);
      int third = lexer.at(offset + 2);
      if (c == -1) {
        throw unclosed(position);
      } else if (lexer.startsInterpolation(offset)) {
        string.interpolation(interpolation(offset));
        offset = lexer.end;
      } else if (c == '$' || lexer.at(offset + 1) != '\'') {
        string.escape((byte) c);
        offset++;
      } else if (third == '$' || third == '\'') {
        string.escape(third == '$' ? new byte[] {'$'} : new byte[] {'\'', '\''});
        offset += 3;
      } else if (third == '\\' && lexer.at(offset + 3) != -1) {
        string.escape(escaped(slice(offset + 3, offset + 4)[0]));
        offset += 4;
      } else {
        lexer.end = offset + 2;
        return string.finish();
      }
    }
  }

  /** Skips plain text. A {@code $} or {@code '} is plain together with a harmless byte after it. */
  private int indentedTextEnd(int start) {
    int offset = start;
    for (int c; (c = lexer.at(offset)) != -1; offset++) {
      if (c == '$' || c == '\'') {
        int following = lexer.at(offset + 1);
        if (following == -1 || following == '\'' || following == (c == '$' ? '{' : '$')) {
          break;
        }
        offset++;
      }
    }
    return offset;
  }

  /** Parses the {@code ${…}} at this offset and leaves the lexer on its closing brace. */
  private Expr.Part interpolation(int offset) {
    lexer.seek(offset + 2);
    Expr value = parser.expression();
    parser.require(Token.CLOSE_BRACE);
    return new Expr.Part(new Position(lexer.file, offset), value);
  }

  List<NixPath> paths() {
    return List.copyOf(paths);
  }

  private Expr path(Position position) {
    NixPath start = pathStart(position);
    int offset = lexer.end;
    if (!lexer.startsInterpolation(offset)) {
      refuseTrailingSlash(offset);
      paths.add(start);
      return new Expr.Literal(position, start);
    }
    NixString head = NixString.of(start.bytes());
    boolean slash = lexer.at(offset - 1) == '/' && offset - lexer.start > 1;
    List<Expr.Part> parts = new ArrayList<>();
    parts.add(
        new Expr.Part(
            position, new Expr.Literal(position, slash ? head.concat(NixString.of("/")) : head)));
    while (lexer.startsInterpolation(offset)) {
      parts.add(interpolation(offset));
      offset = lexer.end;
      while (lexer.isPathPart(offset) || lexer.at(offset) == '/') {
        offset++;
      }
      if (offset > lexer.end) {
        parts.add(new Expr.Part(position, string(position, slice(lexer.end, offset))));
      }
    }
    refuseTrailingSlash(offset);
    lexer.end = offset;
    return new Expr.Interpolation(position, true, parts);
  }

  private NixPath pathStart(Position position) {
    int first = lexer.at(lexer.start);
    if (first == '~') {
      NixPath home = options.home();
      if (home == null) {
        throw new NixError(
                NixError.Kind.DENIED,
                "the path '" + lexer.spelling() + "' can not be resolved in pure mode")
            .at(position);
      }
      lint(
          options.absolutePaths(),
          position,
          "home path literals are not portable: '{}'",
          "lint-absolute-path-literals");
      byte[] relative = slice(lexer.start, lexer.end);
      relative[0] = '.';
      return home.resolve(relative);
    }
    if (first == '/') {
      lint(
          options.absolutePaths(),
          position,
          "absolute path literals are not portable: '{}'",
          "lint-absolute-path-literals");
    } else if (first != '.') {
      lint(
          options.shortPaths(),
          position,
          "relative path literal '{}' should be prefixed with '.': './{}'",
          "lint-short-path-literals");
    }
    return folder.resolve(slice(lexer.start, lexer.end));
  }

  private void refuseTrailingSlash(int end) {
    if (lexer.at(end - 1) == '/') {
      throw NixError.syntax("path has a trailing slash", new Position(lexer.file, end - 1));
    }
  }

  private void lint(ParserOptions.Lint level, Position position, String template, String setting) {
    if (level != ParserOptions.Lint.IGNORE) {
      String message = template.replace("{}", lexer.spelling()) + " (" + setting + ")";
      if (level == ParserOptions.Lint.FATAL) {
        throw NixError.syntax(message, position);
      }
      warnings.add(message + " at " + position);
    }
  }

  static Expr string(Position position, byte[] bytes) {
    return new Expr.Literal(
        position, bytes.length == 0 ? WellKnownSymbols.EMPTY.string() : NixString.of(bytes));
  }

  private byte[] slice(int start, int end) {
    for (int i = start; i < end; i++) {
      if (lexer.text[i] == 0) {
        throw NixError.syntax(
                "this string cannot be represented as Nix string because it contains null bytes",
                new Position(lexer.file, start))
            .hint("There is one at " + new Position(lexer.file, i) + ".");
      }
    }
    return Arrays.copyOfRange(lexer.text, start, end);
  }

  private NixError unclosed(Position open) {
    return NixError.syntax(
            "syntax error, unexpected end of file, this string is never closed", open)
        .hint("The file ends at " + new Position(lexer.file, lexer.text.length) + ".");
  }
}
