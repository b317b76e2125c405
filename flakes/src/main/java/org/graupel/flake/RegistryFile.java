package org.graupel.flake;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.graupel.lang.format.FormatException;
import org.graupel.store.Input;
import org.graupel.store.internal.spi.FlakeRefResolver;
import org.jspecify.annotations.Nullable;

/** The JSON of a flake registry. */
final class RegistryFile {
  private static final int VERSION = 2;

  /** One line of a registry. An exact one does not match a name with a branch or revision added. */
  record Entry(Input from, Input to, boolean exact) {
    boolean matches(Input name) {
      return from.equals(name) || (!exact && from.equals(name.with("ref", null).with("rev", null)));
    }

    /**
     * The name's {@code ref} or {@code rev}, unless this entry already matched on that attribute.
     */
    @Nullable String extra(Input name, String attribute) {
      return from.text(attribute).isPresent() ? null : name.text(attribute).orElse(null);
    }
  }

  private RegistryFile() {}

  /** Adds the entries one by one, so that those before a malformed one are kept. */
  static void parse(FlakeRefResolver sources, byte[] text, List<Entry> entries) {
    Map<String, Object> json = LockJson.object(LockJson.parse(text), "its content");
    int version = LockJson.version(json);
    if (version != VERSION) {
      throw new FormatException("it has unsupported version " + version);
    }
    Object flakes = json.get("flakes");
    for (Object element :
        flakes instanceof List<?> list ? list : LockJson.members(flakes).values()) {
      Map<String, Object> entry = LockJson.object(element, "an entry");
      entries.add(
          new Entry(
              reference(sources, entry, "from"),
              reference(sources, entry, "to"),
              LockJson.flag(entry.getOrDefault("exact", false), "'exact'")));
    }
  }

  private static Input reference(FlakeRefResolver sources, Map<String, Object> entry, String name) {
    String what = "'" + name + "' of an entry";
    return sources.check(LockJson.input(LockJson.object(entry.get(name), what), what));
  }

  static byte[] print(List<Entry> entries) {
    List<Object> flakes = new ArrayList<>();
    for (Entry entry : entries) {
      Map<String, Object> json =
          new HashMap<>(Map.of("from", entry.from.attributes(), "to", entry.to.attributes()));
      if (entry.exact) {
        json.put("exact", true);
      }
      flakes.add(json);
    }
    return LockJson.print(Map.of("flakes", flakes, "version", VERSION));
  }
}
