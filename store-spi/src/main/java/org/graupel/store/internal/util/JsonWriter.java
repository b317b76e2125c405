package org.graupel.store.internal.util;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.PrettyPrinter;
import com.fasterxml.jackson.core.StreamWriteConstraints;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import java.io.IOException;
import java.io.StringWriter;
import java.util.Collection;
import java.util.Map;
import java.util.TreeMap;
import org.graupel.store.Bytes;
import org.graupel.store.StoreException;
import org.jspecify.annotations.Nullable;

/**
 * Writes Java maps, collections and strings as the JSON of Nix's file formats, byte for byte: keys
 * are sorted by their bytes, and a {@code Long} is unsigned. Any other value is written as its
 * {@code toString} spells it.
 */
public final class JsonWriter {
  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          .disable(JsonWriteFeature.WRITE_HEX_UPPER_CASE)
          // Whatever made or read the value has bounded its depth.
          .streamWriteConstraints(
              StreamWriteConstraints.builder().maxNestingDepth(Integer.MAX_VALUE).build())
          .build();

  private JsonWriter() {}

  /** On one line, without spaces. */
  public static String compact(Object value) {
    return print(value, null);
  }

  /** With one member or element to a line, indented by two spaces. */
  public static String indented(Object value) {
    DefaultIndenter indenter = new DefaultIndenter("  ", "\n");
    Separators separators =
        Separators.createDefaultInstance()
            .withObjectFieldValueSpacing(Separators.Spacing.AFTER)
            .withObjectEmptySeparator("")
            .withArrayEmptySeparator("");
    return print(
        value,
        new DefaultPrettyPrinter(separators)
            .withObjectIndenter(indenter)
            .withArrayIndenter(indenter));
  }

  private static String print(Object value, @Nullable PrettyPrinter layout) {
    StringWriter text = new StringWriter();
    try (JsonGenerator json = FACTORY.createGenerator(text).setPrettyPrinter(layout)) {
      write(value, json);
    } catch (IOException e) {
      throw StoreException.of("writing JSON", e);
    }
    return text.toString();
  }

  private static void write(Object value, JsonGenerator json) throws IOException {
    if (value instanceof String text) {
      json.writeString(text);
    } else if (value instanceof Map<?, ?> map) {
      Map<Bytes, Object> sorted = new TreeMap<>();
      map.forEach((name, member) -> sorted.put(Bytes.utf8((String) name), member));
      json.writeStartObject();
      for (Map.Entry<Bytes, Object> member : sorted.entrySet()) {
        json.writeFieldName(member.getKey().toText());
        write(member.getValue(), json);
      }
      json.writeEndObject();
    } else if (value instanceof Collection<?> elements) {
      json.writeStartArray();
      for (Object element : elements) {
        write(element, json);
      }
      json.writeEndArray();
    } else {
      json.writeRawValue(
          value instanceof Long number ? Long.toUnsignedString(number) : value.toString());
    }
  }
}
