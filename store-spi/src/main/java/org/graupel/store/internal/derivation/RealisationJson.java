package org.graupel.store.internal.derivation;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.graupel.store.Bytes;
import org.graupel.store.Realisation;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.util.JsonWriter;

/** Realisations as caches and the protocols hold them. */
public final class RealisationJson {
  private static final JsonFactory JSON = new JsonFactory();

  private RealisationJson() {}

  public static String print(Realisation realisation) {
    return print(realisation, true);
  }

  /** What a signature covers. */
  public static byte[] fingerprint(Realisation realisation) {
    return Bytes.utf8(print(realisation, false)).unsafeArray();
  }

  private static String print(Realisation realisation, boolean signed) {
    Map<String, Object> json = new HashMap<>();
    json.put("dependentRealisations", Map.of());
    json.put("id", realisation.id().toString());
    json.put("outPath", realisation.path().toString());
    if (signed) {
      json.put("signatures", realisation.signatures());
    }
    return JsonWriter.compact(json);
  }

  public static Realisation parse(String text) {
    Map<String, String> fields = new HashMap<>();
    Set<String> signatures = new HashSet<>();
    try (JsonParser json = JSON.createParser(text)) {
      if (json.nextToken() != JsonToken.START_OBJECT) {
        throw malformed("it is not a JSON object");
      }
      for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
        if (json.nextToken() == JsonToken.VALUE_STRING) {
          fields.put(name, json.getText());
        } else if (name.equals("signatures") && json.isExpectedStartArrayToken()) {
          while (json.nextToken() != JsonToken.END_ARRAY) {
            if (!json.hasToken(JsonToken.VALUE_STRING)) {
              throw malformed("a signature is not a string");
            }
            signatures.add(json.getText());
          }
        } else {
          json.skipChildren();
        }
      }
    } catch (JsonProcessingException e) {
      throw malformed(e.getOriginalMessage());
    } catch (IOException e) {
      throw StoreException.of("parsing a realisation", e);
    }
    String id = fields.get("id");
    String path = fields.get("outPath");
    if (id == null || path == null) {
      throw malformed("it lacks 'id' or 'outPath'");
    }
    return new Realisation(Realisation.Id.parse(id), StorePath.parse(path), signatures);
  }

  private static StoreException malformed(String reason) {
    return new StoreException("malformed realisation: " + reason);
  }
}
