package org.graupel.fetchers.spi;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import org.graupel.store.StoreException;

/** Reads the few fields that fetchers need from a JSON text. */
public final class JsonLeaves {
  private JsonLeaves() {}

  /**
   * The scalars as text, by JSON pointers such as {@code /objects/0/oid}, in their order.
   *
   * @param what names the text in the error if it is not JSON
   */
  public static Map<String, String> of(String json, String what) {
    Map<String, String> leaves = new LinkedHashMap<>();
    try (JsonParser parser = new JsonFactory().createParser(json)) {
      for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
        if (token.isScalarValue() && token != JsonToken.VALUE_NULL) {
          leaves.put(parser.getParsingContext().pathAsPointer().toString(), parser.getText());
        }
      }
      return leaves;
    } catch (IOException e) {
      throw new StoreException(what + " is not JSON", e);
    }
  }
}
