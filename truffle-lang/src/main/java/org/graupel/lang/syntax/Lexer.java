package org.graupel.lang.syntax;

import static java.nio.charset.StandardCharsets.UTF_8;

import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Position;
import org.graupel.lang.source.SourceFile;
import org.graupel.lang.value.Symbol;
import org.graupel.lang.value.SymbolTable;
import org.graupel.lang.value.WellKnownSymbols;

/**
 * Cuts source into tokens, taking the longest match. It stands on one token and has read nothing
 * after it, so the parser can take over for the inside of a string or path.
 */
final class Lexer {
  private static final int NAME_START = 1;
  private static final int NAME_PART = 2;
  private static final int PATH_PART = 4;
  private static final int URI_PART = 8;
  private static final byte[] CLASSES = classes();

  final SourceFile file;
  final byte[] text;
  private final SymbolTable symbols;

  Token token = Token.END;
  int start;
  int end;

  /** Where the token before this one ended. */
  int previousEnd;

  /** The current token's name, if it is a name or a keyword. */
  Symbol name = WellKnownSymbols.EMPTY;

  /** The last run of path characters; `a.b.c…` would otherwise be scanned once for each dot. */
  private int runStart;

  private int runEnd;

  Lexer(SourceFile file, SymbolTable symbols) {
    this.file = file;
    this.text = file.text();
    this.symbols = symbols;
  }

  Position position() {
    return new Position(file, start);
  }

  String spelling() {
    return new String(text, start, end - start, UTF_8);
  }

  /** The byte at this offset, or -1 past the end. */
  int at(int offset) {
    return offset < text.length ? text[offset] & 0xff : -1;
  }

  boolean isPathPart(int offset) {
    return is(offset, PATH_PART);
  }

  boolean startsInterpolation(int offset) {
    return at(offset) == '$' && at(offset + 1) == '{';
  }

  /** The first byte of the next token. */
  int byteAfterToken() {
    return at(skipBlanks(end));
  }

  void next() {
    previousEnd = end;
    seek(end);
  }

  /** Stands on the first token from this offset. */
  void seek(int offset) {
    start = skipBlanks(offset);
    int c = at(start);
    if (c == -1) {
      set(Token.END, 0);
    } else if (!((c == '/' || c == '~' || is(start, PATH_PART)) && (path() || word()))) {
      punctuation(c, at(start + 1));
    }
  }

  private int skipBlanks(int from) {
    int offset = from;
    while (true) {
      int c = at(offset);
      if (c == ' ' || c == '\n' || c == '\t' || c == '\r') {
        offset++;
      } else if (c == '#') {
        while (offset < text.length && text[offset] != '\n' && text[offset] != '\r') {
          offset++;
        }
      } else if (c == '/' && at(offset + 1) == '*') {
        offset = skipBlockComment(offset);
      } else {
        return offset;
      }
    }
  }

  private int skipBlockComment(int open) {
    for (int offset = open + 2; offset + 1 < text.length; offset++) {
      if (text[offset] == '*' && text[offset + 1] == '/') {
        return offset + 2;
      }
    }
    throw NixError.syntax("syntax error, this comment is never closed", new Position(file, open));
  }

  /** A path literal up to its first interpolation. */
  private boolean path() {
    int offset = at(start) == '~' ? start + 1 : pathRunEnd();
    if (at(offset) != '/' || !(is(offset + 1, PATH_PART) || startsInterpolation(offset + 1))) {
      return false;
    }
    while (at(offset) == '/' && is(offset + 1, PATH_PART)) {
      offset = skip(offset + 1, PATH_PART);
    }
    set(Token.PATH, offset + (at(offset) == '/' ? 1 : 0) - start);
    return true;
  }

  private int pathRunEnd() {
    if (start < runStart || start >= runEnd) {
      runStart = start;
      runEnd = skip(start, PATH_PART);
    }
    return runEnd;
  }

  /** A name, keyword, URI or number. */
  private boolean word() {
    if (!is(start, NAME_START)) {
      return number();
    }
    if (at(runEnd) == ':' && is(runEnd + 1, URI_PART) && isScheme()) {
      set(Token.URI, skip(runEnd + 1, URI_PART) - start);
    } else {
      end = skip(start, NAME_PART);
      name = symbols.intern(text, start, end);
      token = end - start > "inherit".length() ? Token.NAME : keyword(name);
    }
    return true;
  }

  private boolean isScheme() {
    for (int i = start; i < runEnd; i++) {
      if (text[i] == '_') {
        return false;
      }
    }
    return true;
  }

  private static Token keyword(Symbol word) {
    return switch (word.bytes()[0]) {
      case 'i' ->
          word == WellKnownSymbols.IF
              ? Token.IF
              : word == WellKnownSymbols.IN
                  ? Token.IN
                  : word == WellKnownSymbols.INHERIT ? Token.INHERIT : Token.NAME;
      case 't' -> word == WellKnownSymbols.THEN ? Token.THEN : Token.NAME;
      case 'e' -> word == WellKnownSymbols.ELSE ? Token.ELSE : Token.NAME;
      case 'a' -> word == WellKnownSymbols.ASSERT ? Token.ASSERT : Token.NAME;
      case 'w' -> word == WellKnownSymbols.WITH ? Token.WITH : Token.NAME;
      case 'l' -> word == WellKnownSymbols.LET ? Token.LET : Token.NAME;
      case 'r' -> word == WellKnownSymbols.REC ? Token.REC : Token.NAME;
      case 'o' -> word == WellKnownSymbols.OR ? Token.OR_KEYWORD : Token.NAME;
      default -> Token.NAME;
    };
  }

  private boolean number() {
    int digitsEnd = skipDigits(start);
    int digits = digitsEnd - start;
    boolean leadsWithNonZero = digits > 0 && text[start] != '0';
    boolean isFloat =
        at(digitsEnd) == '.'
            && (leadsWithNonZero || (digits <= 1 && skipDigits(digitsEnd + 1) > digitsEnd + 1));
    if (isFloat) {
      int fractionEnd = skipDigits(digitsEnd + 1);
      int sign = at(fractionEnd + 1);
      int exponent = fractionEnd + (sign == '+' || sign == '-' ? 2 : 1);
      boolean hasExponent = (at(fractionEnd) | 0x20) == 'e' && skipDigits(exponent) > exponent;
      set(Token.FLOAT, (hasExponent ? skipDigits(exponent) : fractionEnd) - start);
    } else if (digits > 0) {
      set(Token.INTEGER, digits);
    }
    return isFloat || digits > 0;
  }

  private void punctuation(int c, int following) {
    switch (c) {
      case '{' -> set(Token.OPEN_BRACE, 1);
      case '}' -> set(Token.CLOSE_BRACE, 1);
      case '[' -> set(Token.OPEN_BRACKET, 1);
      case ']' -> set(Token.CLOSE_BRACKET, 1);
      case '(' -> set(Token.OPEN_PAREN, 1);
      case ')' -> set(Token.CLOSE_PAREN, 1);
      case ',' -> set(Token.COMMA, 1);
      case ':' -> set(Token.COLON, 1);
      case ';' -> set(Token.SEMICOLON, 1);
      case '@' -> set(Token.AT, 1);
      case '?' -> set(Token.QUESTION, 1);
      case '*' -> set(Token.TIMES, 1);
      case '"' -> set(Token.QUOTE, 1);
      case '=' -> pair(following == '=', Token.EQUAL, Token.ASSIGN);
      case '!' -> pair(following == '=', Token.NOT_EQUAL, Token.NOT);
      case '>' -> pair(following == '=', Token.GREATER_OR_EQUAL, Token.GREATER);
      case '-' -> pair(following == '>', Token.IMPLIES, Token.MINUS);
      case '+' -> pair(following == '+', Token.CONCAT, Token.PLUS);
      case '/' -> pair(following == '/', Token.UPDATE, Token.DIVIDE);
      case '&' -> pair(following == '&', Token.AND, Token.STRAY);
      case '$' -> pair(following == '{', Token.INTERPOLATION, Token.STRAY);
      case '\'' -> pair(following == '\'', Token.INDENTED_QUOTE, Token.STRAY);
      case '|' ->
          pair(
              following == '|' || following == '>',
              following == '|' ? Token.OR : Token.PIPE_INTO,
              Token.STRAY);
      case '.' -> {
        boolean three = following == '.' && at(start + 2) == '.';
        set(three ? Token.ELLIPSIS : Token.DOT, three ? 3 : 1);
      }
      case '<' -> angle(following);
      default -> set(Token.STRAY, 1);
    }
  }

  private void angle(int following) {
    int offset = start;
    while ((offset == start || at(offset) == '/') && is(offset + 1, PATH_PART)) {
      offset = skip(offset + 1, PATH_PART);
    }
    if (at(offset) == '>') {
      set(Token.LOOKUP_PATH, offset + 1 - start);
    } else {
      pair(
          following == '=' || following == '|',
          following == '=' ? Token.LESS_OR_EQUAL : Token.PIPE_FROM,
          Token.LESS);
    }
  }

  private void pair(boolean isPair, Token two, Token one) {
    set(isPair ? two : one, isPair ? 2 : 1);
  }

  private void set(Token kind, int length) {
    token = kind;
    end = start + length;
  }

  private int skipDigits(int from) {
    int offset = from;
    while (at(offset) >= '0' && at(offset) <= '9') {
      offset++;
    }
    return offset;
  }

  private int skip(int from, int characterClass) {
    int offset = from;
    while (is(offset, characterClass)) {
      offset++;
    }
    return offset;
  }

  private boolean is(int offset, int characterClass) {
    return offset < text.length && (CLASSES[text[offset] & 0xff] & characterClass) != 0;
  }

  private static byte[] classes() {
    byte[] classes = new byte[256];
    for (int c = 0; c < 128; c++) {
      boolean letter = Character.isLetter(c);
      boolean alphanumeric = letter || Character.isDigit(c);
      classes[c] =
          (byte)
              ((letter || c == '_' ? NAME_START : 0)
                  | (alphanumeric || "_'-".indexOf(c) >= 0 ? NAME_PART : 0)
                  | (alphanumeric || "._-+".indexOf(c) >= 0 ? PATH_PART : 0)
                  | (alphanumeric || "%/?:@&=+$,-_.!~*'".indexOf(c) >= 0 ? URI_PART : 0));
    }
    return classes;
  }
}
