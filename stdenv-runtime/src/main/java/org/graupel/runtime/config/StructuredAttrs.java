package org.graupel.runtime.config;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.google.common.collect.Maps;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.graupel.store.Bytes;
import org.graupel.store.StoreException;
import org.graupel.store.internal.util.JsonWriter;

/** The JSON of structured attributes. It is written back byte for byte as Nix would. */
public sealed interface StructuredAttrs {
  record Text(String value) implements StructuredAttrs {}

  /** A number, Boolean or null, as it was spelled. */
  record Literal(String text) implements StructuredAttrs {
    @Override
    public String toString() {
      return text;
    }
  }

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
    return JsonWriter.compact(plain());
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

  private Object plain() {
    return switch (this) {
      case Text text -> text.value();
      case Literal literal -> literal;
      case Array array -> array.elements().stream().map(StructuredAttrs::plain).toList();
      case Members members -> Maps.transformValues(members.byName(), StructuredAttrs::plain);
    };
  }
}
