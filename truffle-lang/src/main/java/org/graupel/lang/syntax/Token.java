package org.graupel.lang.syntax;

/** The kinds of token outside strings. */
enum Token {
  END("end of file"),
  NAME("identifier"),
  INTEGER("integer"),
  FLOAT("floating-point literal"),
  PATH("path"),
  LOOKUP_PATH("'<…>' path"),
  URI("URI"),
  QUOTE("'\"'"),
  INDENTED_QUOTE("start of an indented string"),
  IF("'if'"),
  THEN("'then'"),
  ELSE("'else'"),
  ASSERT("'assert'"),
  WITH("'with'"),
  LET("'let'"),
  IN("'in'"),
  REC("'rec'"),
  INHERIT("'inherit'"),
  OR_KEYWORD("'or'"),
  ELLIPSIS("'...'"),
  INTERPOLATION("'${'"),
  OPEN_BRACE("'{'"),
  CLOSE_BRACE("'}'"),
  OPEN_BRACKET("'['"),
  CLOSE_BRACKET("']'"),
  OPEN_PAREN("'('"),
  CLOSE_PAREN("')'"),
  DOT("'.'"),
  COMMA("','"),
  COLON("':'"),
  SEMICOLON("';'"),
  ASSIGN("'='"),
  AT("'@'"),
  NOT("'!'"),
  PIPE_FROM("'<|'"),
  PIPE_INTO("'|>'"),
  IMPLIES("'->'", 1),
  OR("'||'", 2),
  AND("'&&'", 3),
  EQUAL("'=='", 4),
  NOT_EQUAL("'!='", 4),
  LESS("'<'", 5),
  LESS_OR_EQUAL("'<='", 5),
  GREATER("'>'", 5),
  GREATER_OR_EQUAL("'>='", 5),
  UPDATE("'//'", 6),
  PLUS("'+'", 8),
  MINUS("'-'", 8),
  TIMES("'*'", 9),
  DIVIDE("'/'", 9),
  CONCAT("'++'", 10),
  QUESTION("'?'", 11),
  STRAY("character");

  static final int NOT_PRECEDENCE = 7;
  static final int NEGATE_PRECEDENCE = 12;

  final String description;

  /** How tightly it binds as an infix operator; 0 if it is none. */
  final int precedence;

  Token(String description) {
    this(description, 0);
  }

  Token(String description, int precedence) {
    this.description = description;
    this.precedence = precedence;
  }

  boolean isRightAssociative() {
    return this == IMPLIES || this == UPDATE || this == CONCAT;
  }

  boolean isComparison() {
    return precedence == EQUAL.precedence || precedence == LESS.precedence;
  }
}
