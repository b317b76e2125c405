package org.graupel.api;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.Base64Variant;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.TokenStreamContext;
import tools.jackson.core.TokenStreamLocation;
import tools.jackson.core.Version;
import tools.jackson.core.base.ParserMinimalBase;
import tools.jackson.core.exc.StreamReadException;
import tools.jackson.core.io.ContentReference;
import tools.jackson.core.json.JsonReadContext;

/** A {@link ValueCursor} as a parser of Jackson 3. */
final class Jackson3Parser extends ParserMinimalBase {
  final ValueCursor cursor;
  private JsonReadContext context = JsonReadContext.createRootContext(null);
  private boolean closed;

  Jackson3Parser(Value value, ObjectReadContext reader) {
    super(reader);
    this.cursor = new ValueCursor(value);
  }

  @Override
  public @Nullable JsonToken nextToken() {
    return moveTo(closed ? null : cursor.next());
  }

  private @Nullable JsonToken moveTo(ValueCursor.@Nullable Token token) {
    boolean startsValue =
        token != null
            && token != ValueCursor.Token.END_SET
            && token != ValueCursor.Token.END_LIST
            && _currToken != JsonToken.PROPERTY_NAME;
    if (startsValue) {
      var _ = context.expectComma();
    }
    _currToken =
        token == null
            ? null
            : switch (token) {
              case START_SET -> {
                context = context.createChildObjectContext(-1, -1);
                yield JsonToken.START_OBJECT;
              }
              case START_LIST -> {
                context = context.createChildArrayContext(-1, -1);
                yield JsonToken.START_ARRAY;
              }
              case END_SET -> {
                context = context.clearAndGetParent();
                yield JsonToken.END_OBJECT;
              }
              case END_LIST -> {
                context = context.clearAndGetParent();
                yield JsonToken.END_ARRAY;
              }
              case NAME -> {
                context.setCurrentName(cursor.text());
                yield JsonToken.PROPERTY_NAME;
              }
              case NULL -> JsonToken.VALUE_NULL;
              case TRUE -> JsonToken.VALUE_TRUE;
              case FALSE -> JsonToken.VALUE_FALSE;
              case INTEGER -> JsonToken.VALUE_NUMBER_INT;
              case FLOAT -> JsonToken.VALUE_NUMBER_FLOAT;
              case STRING -> JsonToken.VALUE_STRING;
              case FUNCTION -> JsonToken.VALUE_EMBEDDED_OBJECT;
            };
    // A Nix value may be infinite.
    streamReadConstraints().validateNestingDepth(cursor.depth());
    return _currToken;
  }

  @Override
  public JsonParser skipChildren() {
    ValueCursor.Token end = cursor.skip();
    if (end != null) {
      var _ = moveTo(end);
    }
    return this;
  }

  @Override
  public JsonToken currentToken() {
    cursor.check();
    return _currToken;
  }

  @Override
  public int currentTokenId() {
    cursor.check();
    return super.currentTokenId();
  }

  @Override
  public boolean hasToken(JsonToken token) {
    cursor.check();
    return super.hasToken(token);
  }

  @Override
  public Object getEmbeddedObject() {
    cursor.check();
    return cursor.value();
  }

  @Override
  public @Nullable String currentName() {
    boolean hasEntered =
        _currToken == JsonToken.START_OBJECT || _currToken == JsonToken.START_ARRAY;
    return (hasEntered ? context.getParent() : context).currentName();
  }

  private ValueCursor atNumber() {
    if (!cursor.isNumber()) {
      throw new StreamReadException(this, "expected a number but found " + cursor.value());
    }
    return cursor;
  }

  private Number numberIf(boolean fits, String type) {
    if (!fits) {
      throw new StreamReadException(
          this, "the number " + cursor.value() + " is out of the range of " + type);
    }
    return cursor.number();
  }

  @Override
  public Number getNumberValue() {
    return atNumber().number();
  }

  @Override
  public @Nullable NumberType getNumberType() {
    return !cursor.isNumber()
        ? null
        : cursor.number() instanceof Integer
            ? NumberType.INT
            : cursor.number() instanceof Long ? NumberType.LONG : NumberType.DOUBLE;
  }

  @Override
  public int getIntValue() {
    return numberIf(atNumber().fits(Integer.MAX_VALUE), "int").intValue();
  }

  @Override
  public long getLongValue() {
    return numberIf(atNumber().fits(Long.MAX_VALUE), "long").longValue();
  }

  @Override
  public float getFloatValue() {
    return numberIf(atNumber().fitsFloat(), "float").floatValue();
  }

  @Override
  public double getDoubleValue() {
    return getNumberValue().doubleValue();
  }

  @Override
  public BigDecimal getDecimalValue() {
    return atNumber().decimal();
  }

  @Override
  public BigInteger getBigIntegerValue() {
    return getDecimalValue().toBigInteger();
  }

  @Override
  public byte[] getBinaryValue(Base64Variant variant) {
    try {
      return variant.decode(getString());
    } catch (IllegalArgumentException e) {
      throw new StreamReadException(this, "expected Base64 but found " + cursor.value());
    }
  }

  @Override
  public @Nullable String getString() {
    String text = cursor.text();
    return text != null || _currToken == null ? text : _currToken.asString();
  }

  @Override
  public char[] getStringCharacters() {
    return Objects.requireNonNullElse(getString(), "").toCharArray();
  }

  @Override
  public int getStringLength() {
    return getStringCharacters().length;
  }

  @Override
  public int getStringOffset() {
    return 0;
  }

  @Override
  public boolean hasStringCharacters() {
    return false;
  }

  @Override
  public TokenStreamLocation currentLocation() {
    NixException.Position place = cursor.position();
    return new TokenStreamLocation(
        ContentReference.rawReference(true, place.source()), -1L, place.line(), place.column());
  }

  @Override
  public TokenStreamLocation currentTokenLocation() {
    return currentLocation();
  }

  @Override
  public void close() {
    closed = true;
  }

  @Override
  public boolean isClosed() {
    return closed;
  }

  @Override
  public Version version() {
    return Version.unknownVersion();
  }

  @Override
  protected void _handleEOF() {}

  @Override
  public TokenStreamContext streamReadContext() {
    return context;
  }

  @Override
  public Object streamReadInputSource() {
    return cursor.value();
  }

  @Override
  public @Nullable Object currentValue() {
    return context.currentValue();
  }

  @Override
  public void assignCurrentValue(Object value) {
    context.assignCurrentValue(value);
  }

  @Override
  public boolean isNaN() {
    return cursor.isNumber() && !Double.isFinite(cursor.number().doubleValue());
  }

  @Override
  protected void _closeInput() {}

  @Override
  protected void _releaseBuffers() {}
}
