package org.graupel.api;

import com.fasterxml.jackson.core.Base64Variant;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonStreamContext;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.ObjectCodec;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.Version;
import com.fasterxml.jackson.core.base.ParserMinimalBase;
import com.fasterxml.jackson.core.io.ContentReference;
import com.fasterxml.jackson.core.json.JsonReadContext;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A {@link ValueCursor} as a parser of Jackson 2. */
@SuppressWarnings("deprecation") // Methods that are deprecated are still abstract.
final class Jackson2Parser extends ParserMinimalBase {
  final ValueCursor cursor;
  private ObjectCodec codec;
  private JsonReadContext context = JsonReadContext.createRootContext(null);
  private boolean closed;

  Jackson2Parser(Value value, ObjectCodec codec) {
    super(StreamReadConstraints.defaults());
    this.cursor = new ValueCursor(value);
    this.codec = codec;
  }

  @Override
  public @Nullable JsonToken nextToken() throws IOException {
    return moveTo(closed ? null : cursor.next());
  }

  private @Nullable JsonToken moveTo(ValueCursor.@Nullable Token token) throws IOException {
    boolean startsValue =
        token != null
            && token != ValueCursor.Token.END_SET
            && token != ValueCursor.Token.END_LIST
            && _currToken != JsonToken.FIELD_NAME;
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
                yield JsonToken.FIELD_NAME;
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
  public JsonParser skipChildren() throws IOException {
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
    return (hasEntered ? context.getParent() : context).getCurrentName();
  }

  private ValueCursor atNumber() throws IOException {
    if (!cursor.isNumber()) {
      throw new JsonParseException(this, "expected a number but found " + cursor.value());
    }
    return cursor;
  }

  private Number numberIf(boolean fits, String type) throws IOException {
    if (!fits) {
      throw new JsonParseException(
          this, "the number " + cursor.value() + " is out of the range of " + type);
    }
    return cursor.number();
  }

  @Override
  public Number getNumberValue() throws IOException {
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
  public int getIntValue() throws IOException {
    return numberIf(atNumber().fits(Integer.MAX_VALUE), "int").intValue();
  }

  @Override
  public long getLongValue() throws IOException {
    return numberIf(atNumber().fits(Long.MAX_VALUE), "long").longValue();
  }

  @Override
  public float getFloatValue() throws IOException {
    return numberIf(atNumber().fitsFloat(), "float").floatValue();
  }

  @Override
  public double getDoubleValue() throws IOException {
    return getNumberValue().doubleValue();
  }

  @Override
  public BigDecimal getDecimalValue() throws IOException {
    return atNumber().decimal();
  }

  @Override
  public BigInteger getBigIntegerValue() throws IOException {
    return getDecimalValue().toBigInteger();
  }

  @Override
  public byte[] getBinaryValue(Base64Variant variant) throws IOException {
    try {
      return variant.decode(getText());
    } catch (IllegalArgumentException e) {
      throw new JsonParseException(this, "expected Base64 but found " + cursor.value());
    }
  }

  @Override
  public @Nullable String getText() {
    String text = cursor.text();
    return text != null || _currToken == null ? text : _currToken.asString();
  }

  @Override
  public char[] getTextCharacters() {
    return Objects.requireNonNullElse(getText(), "").toCharArray();
  }

  @Override
  public int getTextLength() {
    return getTextCharacters().length;
  }

  @Override
  public int getTextOffset() {
    return 0;
  }

  @Override
  public boolean hasTextCharacters() {
    return false;
  }

  @Override
  public JsonLocation currentLocation() {
    NixException.Position place = cursor.position();
    return new JsonLocation(
        ContentReference.rawReference(true, place.source()), -1L, place.line(), place.column());
  }

  @Override
  public JsonLocation currentTokenLocation() {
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
  public @Nullable String getCurrentName() {
    return currentName();
  }

  @Override
  public void overrideCurrentName(String name) {
    try {
      context.setCurrentName(name);
    } catch (JsonProcessingException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public JsonLocation getCurrentLocation() {
    return currentLocation();
  }

  @Override
  public JsonLocation getTokenLocation() {
    return currentLocation();
  }

  @Override
  public JsonStreamContext getParsingContext() {
    return context;
  }

  @Override
  public ObjectCodec getCodec() {
    return codec;
  }

  @Override
  public void setCodec(ObjectCodec other) {
    codec = other;
  }
}
