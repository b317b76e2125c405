package org.graupel.store.remote.cache;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringWriter;
import java.util.Locale;
import java.util.Map;
import org.graupel.store.Bytes;
import org.graupel.store.Nar;
import org.graupel.store.NarSource;

/**
 * The {@code .ls} file of a path, by which tools such as nix-index find files without their NARs.
 */
final class NarListing {
  private NarListing() {}

  static String of(NarSource source) throws IOException {
    StringWriter text = new StringWriter();
    try (InputStream nar = new BufferedInputStream(source.open());
        JsonGenerator json = new JsonFactory().createGenerator(text)) {
      json.writeStartObject();
      write(json, "root", Nar.list(nar));
      json.writeNumberField("version", 1);
      json.writeEndObject();
    }
    return text.toString();
  }

  private static void write(JsonGenerator json, String name, Nar.Entry entry) throws IOException {
    json.writeObjectFieldStart(name);
    if (entry.type() == Nar.FileType.DIRECTORY) {
      json.writeObjectFieldStart("entries");
      for (Map.Entry<Bytes, Nar.Entry> child : entry.entries().entrySet()) {
        write(json, child.getKey().toString(), child.getValue());
      }
      json.writeEndObject();
    } else if (entry.type() == Nar.FileType.SYMLINK) {
      json.writeStringField("target", entry.target().toString());
    } else {
      if (entry.executable()) {
        json.writeBooleanField("executable", true);
      }
      json.writeNumberField("narOffset", entry.offset());
      json.writeNumberField("size", entry.size());
    }
    json.writeStringField("type", entry.type().name().toLowerCase(Locale.ROOT));
    json.writeEndObject();
  }
}
