package org.graupel.store.remote.cache;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.graupel.store.Nar;
import org.graupel.store.NarSource;
import org.graupel.store.internal.util.JsonWriter;

/**
 * The {@code .ls} file of a path, by which tools such as nix-index find files without their NARs.
 */
final class NarListing {
  private NarListing() {}

  static String of(NarSource source) throws IOException {
    try (InputStream nar = new BufferedInputStream(source.open())) {
      return JsonWriter.compact(Map.of("root", json(Nar.list(nar)), "version", 1));
    }
  }

  private static Map<String, Object> json(Nar.Entry entry) {
    Map<String, Object> json = new HashMap<>();
    json.put("type", entry.type().name().toLowerCase(Locale.ROOT));
    if (entry.type() == Nar.FileType.DIRECTORY) {
      Map<String, Object> entries = new HashMap<>();
      entry.entries().forEach((name, child) -> entries.put(name.toString(), json(child)));
      json.put("entries", entries);
    } else if (entry.type() == Nar.FileType.SYMLINK) {
      json.put("target", entry.target().toString());
    } else {
      if (entry.executable()) {
        json.put("executable", true);
      }
      json.put("narOffset", entry.offset());
      json.put("size", entry.size());
    }
    return json;
  }
}
