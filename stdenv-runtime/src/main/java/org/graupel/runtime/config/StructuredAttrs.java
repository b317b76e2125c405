package org.graupel.runtime.config;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import java.io.IOException;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.graupel.store.Bytes;
import org.graupel.store.StoreException;

/** The JSON of structured attributes. It is written back byte for byte as Nix would. */
public sealed interface StructuredAttrs {
  record Text(String value) implements StructuredAttrs {}

  /** A number, Boolean or null, as it was spelled. */
  record Literal(String text) implements StructuredAttrs {}

  record Array(List<StructuredAttrs> elements) implements StructuredAttrs {}

  record Members(Map<String, StructuredAttrs> byName) implements StructuredAttrs {
    public Members {
      Map<String, StructuredAttrs> sorted = new TreeMap<>(Comparator.comparing(Bytes::utf8));
      sorted.putAll(byName);
      byName = sorted;
    }
  }

  static Members parseObject(Bytes text) {
    StreamReadConstraints limits =
        StreamReadConstraints.builder()
            .maxStringLength(Integer.MAX_VALUE)
            .maxNameLength(Integer.MAX_VALUE)
            .build();
    JsonFactory factory = JsonFactory.builder().streamReadConstraints(limits).build();
    try (JsonParser parser = factory.createParser(text.toString())) {
      if (parser.nextToken() == JsonToken.START_OBJECT) {
        return (Members) read(parser);
      }
      throw new StoreException("the attribute '__json' must hold a JSON object");
    } catch (IOException e) {
      throw StoreException.of("reading the attribute '__json'", e);
    }
  }

  default String print() {
    StringWriter text = new StringWriter();
    JsonFactory factory =
        JsonFactory.builder().disable(JsonWriteFeature.WRITE_HEX_UPPER_CASE).build();
    try (JsonGenerator generator = factory.createGenerator(text)) {
      write(generator);
    } catch (IOException e) {
      throw StoreException.of("writing structured attributes", e);
    }
    return text.toString();
  }

  private static StructuredAttrs read(JsonParser parser) throws IOException {
    if (parser.hasToken(JsonToken.START_OBJECT)) {
      Map<String, StructuredAttrs> members = new HashMap<>();
      for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
        parser.nextToken();
        members.put(name, read(parser));
      }
      return new Members(members);
    }
    if (parser.hasToken(JsonToken.START_ARRAY)) {
      List<StructuredAttrs> elements = new ArrayList<>();
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        elements.add(read(parser));
      }
      return new Array(elements);
    }
    return parser.hasToken(JsonToken.VALUE_STRING)
        ? new Text(parser.getText())
        : new Literal(parser.getText());
  }

  private void write(JsonGenerator generator) throws IOException {
    switch (this) {
      case Text text -> generator.writeString(text.value());
      case Literal literal -> generator.writeRawValue(literal.text());
      case Array array -> {
        generator.writeStartArray();
        for (StructuredAttrs element : array.elements()) {
          element.write(generator);
        }
        generator.writeEndArray();
      }
      case Members members -> {
        generator.writeStartObject();
        for (Map.Entry<String, StructuredAttrs> member : members.byName().entrySet()) {
          generator.writeFieldName(member.getKey());
          member.getValue().write(generator);
        }
        generator.writeEndObject();
      }
    }
  }
}
