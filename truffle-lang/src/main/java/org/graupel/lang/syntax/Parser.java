package org.graupel.lang.syntax;

import java.net.URI;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Position;
import org.graupel.lang.source.SourceFile;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.Symbol;
import org.graupel.lang.value.SymbolTable;
import org.graupel.lang.value.WellKnownSymbols;
import org.jspecify.annotations.Nullable;

/** A recursive-descent parser for the Nix grammar. */
final class Parser {
  private final Lexer lexer;
  private final ParserOptions options;
  private final LiteralParser literals;
  private final SymbolTable symbols;
  private final NameTable names = new NameTable();
  private final List<String> warnings = new ArrayList<>();
  private final @Nullable Spans spans;
  private int depth;

  Parser(
      SourceFile file,
      NixPath folder,
      ParserOptions options,
      SymbolTable symbols,
      @Nullable Spans spans) {
    this.spans = spans;
    this.lexer = new Lexer(file, symbols);
    this.options = options;
    this.symbols = symbols;
    this.literals = new LiteralParser(this, lexer, folder, options, warnings);
  }

  ParsedSource parse() {
    lexer.next();
    Expr root = expression();
    require(Token.END);
    return new ParsedSource(
        lexer.file, root, names, literals.paths(), List.copyOf(warnings), spans);
  }

  Expr expression() {
    descend();
    Position position = lexer.position();
    Expr result =
        switch (lexer.token) {
          case NAME -> isFunctionHead() ? namedFunction(position) : operation();
          case OPEN_BRACE -> isPattern() ? patternFunction(position) : operation();
          case LET -> peek() == Token.OPEN_BRACE ? operation() : let(position);
          case IF -> conditional(position);
          case ASSERT -> new Expr.Assert(position, clause(), expression());
          case WITH -> new Expr.With(position, clause(), expression());
          default -> operation();
        };
    depth--;
    return spanning(result, position.offset(), false);
  }

  /** Notes that the expression which has just been read began at this offset. */
  private Expr spanning(Expr expr, int start, boolean hasGrown) {
    if (spans != null) {
      spans.record(expr, start, lexer.previousEnd, hasGrown);
    }
    return expr;
  }

  private void descend() {
    if (++depth > ParsedSource.MAX_NESTING) {
      throw ParsedSource.tooDeep(lexer.position());
    }
  }

  /** The expression between a keyword and its semicolon. */
  private Expr clause() {
    lexer.next();
    Expr clause = expression();
    expect(Token.SEMICOLON);
    return clause;
  }

  private Expr conditional(Position position) {
    lexer.next();
    Expr condition = expression();
    expect(Token.THEN);
    Expr then = expression();
    expect(Token.ELSE);
    return new Expr.If(position, condition, then, expression());
  }

  private Expr let(Position position) {
    lexer.next();
    AttrBindings definitions = definitions(Token.IN);
    Expr body = expression();
    if (!definitions.computed().isEmpty()) {
      throw NixError.syntax("dynamic attributes not allowed in let", position);
    }
    return new Expr.Let(position, definitions, body);
  }

  private boolean isFunctionHead() {
    int following = lexer.byteAfterToken();
    return following == ':' || following == '@';
  }

  private Token peek() {
    int start = lexer.start;
    lexer.next();
    Token following = lexer.token;
    lexer.seek(start);
    return following;
  }

  /** Whether the brace that the lexer stands on opens a pattern and not a set. */
  private boolean isPattern() {
    int start = lexer.start;
    lexer.next();
    int following = lexer.token == Token.NAME ? lexer.byteAfterToken() : -1;
    boolean pattern =
        lexer.token == Token.ELLIPSIS
            || (lexer.token == Token.CLOSE_BRACE && isFunctionHead())
            || following == ','
            || following == '?'
            || following == '}';
    lexer.seek(start);
    return pattern;
  }

  private Expr namedFunction(Position position) {
    Symbol parameter = name();
    return function(position, parameter, accept(Token.AT) ? pattern() : null);
  }

  private Expr patternFunction(Position position) {
    Expr.Pattern pattern = pattern();
    return function(position, accept(Token.AT) ? name() : null, pattern);
  }

  private Expr function(
      Position position, @Nullable Symbol parameter, Expr.@Nullable Pattern pattern) {
    expect(Token.COLON);
    Expr body = expression();
    if (pattern != null) {
      Set<Symbol> seen = new HashSet<>();
      for (Expr.Formal formal : pattern.formals()) {
        if (!seen.add(formal.name()) || formal.name() == parameter) {
          throw NixError.syntax(
              "duplicate formal function argument '" + formal.name() + "'",
              formal.name() == parameter ? position : formal.position());
        }
      }
    }
    return new Expr.Function(position, parameter, pattern, body);
  }

  private Expr.Pattern pattern() {
    expect(Token.OPEN_BRACE);
    List<Expr.Formal> formals = new ArrayList<>();
    boolean open = true;
    while (open && lexer.token == Token.NAME) {
      Position position = lexer.position();
      Symbol name = name();
      formals.add(new Expr.Formal(position, name, accept(Token.QUESTION) ? expression() : null));
      open = accept(Token.COMMA);
    }
    boolean ellipsis = open && accept(Token.ELLIPSIS);
    if (!accept(Token.CLOSE_BRACE)) {
      throw unexpected(ellipsis ? "'}'" : open ? "identifier, '...' or '}'" : "',' or '}'");
    }
    return new Expr.Pattern(formals, ellipsis);
  }

  /** Operators, with the pipes as the loosest. The two pipes do not mix. */
  private Expr operation() {
    Expr result = binary(1);
    if (lexer.token == Token.PIPE_FROM) {
      return pipeFrom(result);
    }
    while (lexer.token == Token.PIPE_INTO) {
      Position position = pipe();
      result = apply(position, binary(1), result);
    }
    return result;
  }

  private Expr pipeFrom(Expr function) {
    descend();
    Position position = pipe();
    Expr operand = binary(1);
    Expr result =
        apply(position, function, lexer.token == Token.PIPE_FROM ? pipeFrom(operand) : operand);
    depth--;
    return result;
  }

  private Position pipe() {
    Position position = lexer.position();
    if (!options.pipeOperators()) {
      throw NixError.disabledFeature(NixError.Kind.SYNTAX, "pipe-operators").at(position);
    }
    lexer.next();
    return position;
  }

  private Expr binary(int weakest) {
    int start = lexer.start;
    Expr left = spanning(unary(), start, false);
    while (lexer.token.precedence >= weakest) {
      Token operator = lexer.token;
      Position position = lexer.position();
      lexer.next();
      if (operator == Token.QUESTION) {
        left = spanning(new Expr.HasAttr(position, left, attrPath()), start, false);
        continue;
      }
      Expr right = operand(operator.precedence + (operator.isRightAssociative() ? 0 : 1));
      if (operator.isComparison() && lexer.token.precedence == operator.precedence) {
        throw unexpected(null).hint("Comparisons do not chain; add parentheses.");
      }
      left = spanning(combine(operator, position, left, right), start, false);
    }
    return left;
  }

  private Expr operand(int weakest) {
    descend();
    Expr operand = binary(weakest);
    depth--;
    return operand;
  }

  private static Expr combine(Token operator, Position position, Expr left, Expr right) {
    return switch (operator) {
      case IMPLIES -> new Expr.Binary(position, Expr.Operator.IMPLIES, left, right);
      case OR -> new Expr.Binary(position, Expr.Operator.OR, left, right);
      case AND -> new Expr.Binary(position, Expr.Operator.AND, left, right);
      case EQUAL -> new Expr.Binary(position, Expr.Operator.EQUAL, left, right);
      case NOT_EQUAL -> new Expr.Binary(position, Expr.Operator.NOT_EQUAL, left, right);
      case UPDATE -> new Expr.Binary(position, Expr.Operator.UPDATE, left, right);
      case CONCAT -> new Expr.Binary(position, Expr.Operator.CONCAT, left, right);
      case PLUS -> new Expr.Binary(position, Expr.Operator.PLUS, left, right);
      case MINUS -> call(position, WellKnownSymbols.SUB, left, right);
      case TIMES -> call(position, WellKnownSymbols.MUL, left, right);
      case DIVIDE -> call(position, WellKnownSymbols.DIV, left, right);
      case LESS -> call(position, WellKnownSymbols.LESS_THAN, left, right);
      case GREATER -> call(position, WellKnownSymbols.LESS_THAN, right, left);
      case LESS_OR_EQUAL ->
          new Expr.Not(position, call(position, WellKnownSymbols.LESS_THAN, right, left));
      case GREATER_OR_EQUAL ->
          new Expr.Not(position, call(position, WellKnownSymbols.LESS_THAN, left, right));
      default -> throw new IllegalArgumentException(operator.description);
    };
  }

  /** A call by name, which a variable of that name takes over, as in Nix. */
  static Expr call(Position position, Symbol function, Expr first, Expr second) {
    return apply(position, apply(position, new Expr.Var(position, function), first), second);
  }

  private static Expr apply(Position position, Expr function, Expr argument) {
    Expr.Call call =
        function instanceof Expr.Call open
            ? open
            : new Expr.Call(position, function, new ArrayList<>(2));
    call.arguments().add(argument);
    return call;
  }

  private Expr unary() {
    Position position = lexer.position();
    if (accept(Token.NOT)) {
      return new Expr.Not(position, operand(Token.NOT_PRECEDENCE));
    }
    if (accept(Token.MINUS)) {
      return call(
          position,
          WellKnownSymbols.SUB,
          new Expr.Literal(position, 0L),
          operand(Token.NEGATE_PRECEDENCE));
    }
    Expr result = selection(position);
    while (startsOperand()) {
      result =
          spanning(apply(position, result, selection(lexer.position())), position.offset(), true);
    }
    return result;
  }

  private boolean startsOperand() {
    return switch (lexer.token) {
      case NAME,
          INTEGER,
          FLOAT,
          PATH,
          LOOKUP_PATH,
          URI,
          QUOTE,
          INDENTED_QUOTE,
          OPEN_PAREN,
          OPEN_BRACE,
          OPEN_BRACKET,
          REC,
          LET ->
          true;
      default -> false;
    };
  }

  private Expr selection(Position position) {
    descend();
    Expr result = spanning(simple(position), position.offset(), false);
    if (accept(Token.DOT)) {
      List<Expr.AttrName> path = attrPath();
      result =
          new Expr.Select(
              position,
              result,
              path,
              accept(Token.OR_KEYWORD) ? selection(lexer.position()) : null);
    } else if (accept(Token.OR_KEYWORD)) {
      // Nixpkgs has a function named `or`, so `f or` is a call.
      result =
          new Expr.Call(
              position,
              result,
              new ArrayList<>(List.of(new Expr.Var(position, WellKnownSymbols.OR))));
    }
    depth--;
    return spanning(result, position.offset(), false);
  }

  private Expr simple(Position position) {
    if (lexer.token == Token.NAME) {
      Symbol name = name();
      return name == WellKnownSymbols.CUR_POS
          ? new Expr.CurrentPosition(position)
          : new Expr.Var(position, name);
    }
    if (accept(Token.OPEN_PAREN)) {
      Expr inner = expression();
      expect(Token.CLOSE_PAREN);
      return inner;
    }
    if (accept(Token.OPEN_BRACKET)) {
      List<Expr> elements = new ArrayList<>(2);
      while (startsOperand()) {
        elements.add(selection(lexer.position()));
      }
      expect(Token.CLOSE_BRACKET);
      return new Expr.ListOf(position, elements);
    }
    return switch (lexer.token) {
      case OPEN_BRACE -> set(position, false);
      case REC -> recursiveSet(position);
      case LET ->
          new Expr.Select(
              position,
              recursiveSet(position),
              List.of(new Expr.AttrName(WellKnownSymbols.BODY, null)),
              null);
      default -> literals.parse(position);
    };
  }

  private Expr recursiveSet(Position position) {
    lexer.next();
    return set(position, true);
  }

  private Expr set(Position position, boolean recursive) {
    expect(Token.OPEN_BRACE);
    return new Expr.Attrs(position, recursive, definitions(Token.CLOSE_BRACE));
  }

  private AttrBindings definitions(Token closer) {
    AttrBindings definitions = new AttrBindings();
    while (!accept(closer)) {
      if (accept(Token.INHERIT)) {
        inherit(definitions);
      } else if (startsAttrName()) {
        Position position = lexer.position();
        List<Expr.AttrName> path = attrPath();
        expect(Token.ASSIGN);
        Expr value = expression();
        require(Token.SEMICOLON);
        definitions.define(path, position, value);
        lexer.next();
      } else {
        throw unexpected("an attribute or " + closer.description);
      }
    }
    return definitions;
  }

  private void inherit(AttrBindings definitions) {
    AttrBindings.Source source = null;
    if (lexer.token == Token.OPEN_PAREN) {
      source = new AttrBindings.Source(simple(lexer.position()));
      definitions.sources().add(source);
    }
    while (startsAttrName()) {
      Position position = lexer.position();
      Symbol name = attrName().fixed();
      if (name == null) {
        throw NixError.syntax("dynamic attributes not allowed in inherit", position);
      }
      definitions.inherit(position, name, source);
    }
    expect(Token.SEMICOLON);
  }

  private boolean startsAttrName() {
    Token token = lexer.token;
    return token == Token.NAME
        || token == Token.OR_KEYWORD
        || token == Token.QUOTE
        || token == Token.INTERPOLATION;
  }

  private List<Expr.AttrName> attrPath() {
    Expr.AttrName first = attrName();
    if (lexer.token != Token.DOT) {
      return List.of(first);
    }
    List<Expr.AttrName> path = new ArrayList<>(List.of(first));
    while (accept(Token.DOT)) {
      path.add(attrName());
    }
    return path;
  }

  private Expr.AttrName attrName() {
    if (!startsAttrName()) {
      throw unexpected("an attribute name");
    }
    Symbol name = lexer.name;
    if (lexer.token == Token.NAME || lexer.token == Token.OR_KEYWORD) {
      lexer.next();
    } else {
      Expr computed;
      if (accept(Token.INTERPOLATION)) {
        computed = expression();
        expect(Token.CLOSE_BRACE);
      } else {
        computed = literals.parse(lexer.position());
      }
      if (!(computed instanceof Expr.Literal literal
          && literal.value() instanceof NixString string)) {
        return new Expr.AttrName(null, computed);
      }
      name = symbols.intern(string);
    }
    names.add(name);
    return new Expr.AttrName(name, null);
  }

  private Symbol name() {
    Symbol name = lexer.name;
    expect(Token.NAME);
    names.add(name);
    return name;
  }

  private boolean accept(Token token) {
    if (lexer.token != token) {
      return false;
    }
    lexer.next();
    return true;
  }

  private void expect(Token token) {
    require(token);
    lexer.next();
  }

  void require(Token token) {
    if (lexer.token != token) {
      throw unexpected(token.description);
    }
  }

  NixError unexpected(@Nullable String expected) {
    if (lexer.token == Token.STRAY) {
      return EncodingDiagnostics.at(lexer.position());
    }
    String expecting = expected == null ? "" : ", expecting " + expected;
    return NixError.syntax(
        "syntax error, unexpected " + lexer.token.description + expecting, lexer.position());
  }
}
