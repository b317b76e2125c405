package org.graupel.api;

import java.math.BigDecimal;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.Map;
import org.graupel.lang.source.Position;
import org.jspecify.annotations.Nullable;

/** Walks a value as the tokens of JSON, and evaluates each part only when it gets there. */
final class ValueCursor {
  enum Token {
    START_SET,
    END_SET,
    START_LIST,
    END_LIST,
    NAME,
    NULL,
    TRUE,
    FALSE,
    INTEGER,
    FLOAT,
    STRING,
    FUNCTION
  }

  private record Level(Value value, Iterator<Map.Entry<String, Value>> members, boolean isSet) {}

  private final Deque<Level> levels = new ArrayDeque<>();
  private Value value;
  private boolean due = true;
  private @Nullable Token token;
  private String text = "";

  /**
   * A mapper moves on to an attribute's value before it decides to skip it. So a failure there is
   * thrown only once the mapper looks at the value, or goes on without skipping it.
   */
  private @Nullable NixException failure;

  ValueCursor(Value root) {
    this.value = root;
  }

  /** Null at the end. */
  @Nullable Token next() {
    check();
    if (due) {
      due = false;
      try {
        token = enter();
      } catch (NixException.Thrown | NixException.Evaluation | NixException.Denied e) {
        if (token != Token.NAME) {
          throw e;
        }
        failure = e;
        token = Token.FUNCTION;
      }
      return token;
    }
    Level level = levels.peek();
    if (level == null || !level.members.hasNext()) {
      token = level == null ? null : leave();
      return token;
    }
    Map.Entry<String, Value> member = level.members.next();
    value = member.getValue();
    text = member.getKey();
    due = level.isSet;
    token = level.isSet ? Token.NAME : enter();
    return token;
  }

  private Token enter() {
    Value.Kind kind = value.kind();
    return switch (kind == Value.Kind.SET && value.find("outPath").isPresent()
        ? Value.Kind.STRING
        : kind) {
      case NULL -> Token.NULL;
      case BOOLEAN -> value.asBoolean() ? Token.TRUE : Token.FALSE;
      case INTEGER -> Token.INTEGER;
      case FLOAT -> Token.FLOAT;
      case FUNCTION -> Token.FUNCTION;
      case STRING, PATH -> {
        text = ToJava.text(value);
        yield Token.STRING;
      }
      case SET -> {
        levels.push(new Level(value, value.asMap().entrySet().iterator(), true));
        yield Token.START_SET;
      }
      case LIST -> {
        levels.push(
            new Level(
                value, value.asList().stream().map(each -> Map.entry("", each)).iterator(), false));
        yield Token.START_LIST;
      }
    };
  }

  private Token leave() {
    Level level = levels.pop();
    value = level.value;
    return level.isSet ? Token.END_SET : Token.END_LIST;
  }

  /**
   * Passes over the value at hand without evaluating more of it. Gives the end of a set or list,
   * else null.
   */
  @Nullable Token skip() {
    failure = null;
    if (token != Token.START_SET && token != Token.START_LIST) {
      return null;
    }
    token = leave();
    return token;
  }

  /** Throws if the value at hand could not be evaluated. */
  void check() {
    if (failure != null) {
      throw failure;
    }
  }

  /** The value that the token is, starts, ends or names. */
  Value value() {
    return value;
  }

  /** The name, string or number at hand; null at other tokens. */
  @Nullable String text() {
    check();
    return token == Token.NAME || token == Token.STRING
        ? text
        : isNumber() ? number().toString() : null;
  }

  boolean isNumber() {
    check();
    return token == Token.INTEGER || token == Token.FLOAT;
  }

  /**
   * The smallest of {@code Integer}, {@code Long} and {@code Double} that holds it, as Jackson's
   * parsers give.
   */
  Number number() {
    if (token != Token.INTEGER) {
      return value.asDouble();
    }
    long number = value.asLong();
    if (number == (int) number) {
      return (int) number;
    }
    return number;
  }

  /**
   * Whether the whole part of the number is between the largest of a type and its negation minus
   * one.
   */
  boolean fits(long max) {
    return token == Token.INTEGER
        ? value.asLong() <= max && value.asLong() >= -max - 1
        : Math.abs(value.asDouble()) < max + 1.0;
  }

  boolean fitsFloat() {
    return Float.isFinite(number().floatValue()) || !Double.isFinite(number().doubleValue());
  }

  BigDecimal decimal() {
    return token == Token.INTEGER
        ? BigDecimal.valueOf(value.asLong())
        : BigDecimal.valueOf(value.asDouble());
  }

  int depth() {
    return levels.size();
  }

  /** The definition of the attribute at hand, or of the nearest one around it. */
  NixException.Position position() {
    Position place = value.definedAt();
    return place == null
        ? new NixException.Position("«value»", -1, -1)
        : new NixException.Position(place.file().name(), place.line(), place.column());
  }
}
