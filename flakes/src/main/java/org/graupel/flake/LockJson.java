package org.graupel.flake;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.graupel.lang.format.FormatException;
import org.graupel.lang.format.ValueBuilder;
import org.graupel.lang.format.json.JsonReader;
import org.graupel.lang.source.NixError;
import org.graupel.lang.value.NixNull;
import org.graupel.store.Bytes;
import org.graupel.store.Input;
import org.graupel.store.internal.util.JsonWriter;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes the JSON of lock files and registries as Java maps, lists and scalars. A value
 * of the wrong type is a {@link FormatException}.
 */
final class LockJson implements ValueBuilder<Object> {
  private LockJson() {}

  static Object parse(byte[] text) {
    return JsonReader.parse(text, new LockJson());
  }

  static Map<String, Object> object(@Nullable Object json, String what) {
    Map<String, Object> members = new TreeMap<>();
    Map<?, ?> given = as(Map.class, "an object", json, what);
    given.forEach((name, value) -> members.put((String) name, value));
    return members;
  }

  static List<?> list(@Nullable Object json, String what) {
    return as(List.class, "a list", json, what);
  }

  static String text(@Nullable Object json, String what) {
    return as(String.class, "a string", json, what);
  }

  static boolean flag(@Nullable Object json, String what) {
    return as(Boolean.class, "a Boolean", json, what);
  }

  /** Nix converts any number or Boolean to a 32-bit integer. */
  static int version(Map<String, Object> json) {
    return switch (json.getOrDefault("version", 0L)) {
      case Number number -> number.intValue();
      case Boolean flag -> flag ? 1 : 0;
      default -> throw new FormatException("'version' is not a number");
    };
  }

  static boolean isAbsent(@Nullable Object json) {
    return json == null || json == NixNull.INSTANCE;
  }

  /**
   * The members of any JSON value, as Nix iterates over them: null has none, a list's are keyed by
   * index, and a scalar is its own only member.
   */
  static Map<String, Object> members(@Nullable Object json) {
    Map<String, Object> members = new TreeMap<>();
    if (json instanceof Map<?, ?>) {
      return object(json, "");
    } else if (json instanceof List<?> list) {
      list.forEach(element -> members.put(Integer.toString(members.size()), element));
    } else if (json != null && !isAbsent(json)) {
      members.put("", json);
    }
    return members;
  }

  /** Nix drops the fraction of a number, and takes a negative one as unsigned. */
  static Input input(Map<String, Object> attributes, String what) {
    Map<String, Object> plain = new TreeMap<>();
    attributes.forEach(
        (name, value) -> {
          if (!(value instanceof String || value instanceof Boolean || value instanceof Number)) {
            throw new FormatException(
                "'" + name + "' in " + what + " is not a string, Boolean or number");
          }
          plain.put(name, value instanceof Number number ? (Object) number.longValue() : value);
        });
    return new Input(plain);
  }

  private static <T> T as(Class<T> type, String phrase, @Nullable Object json, String what) {
    if (!type.isInstance(json)) {
      throw new FormatException(what + (json == null ? " is missing" : " is not " + phrase));
    }
    return type.cast(json);
  }

  static byte[] print(Object json) {
    String text = JsonWriter.indented(json);
    if (!UTF_8.newEncoder().canEncode(text)) {
      throw NixError.evaluation("a lock file cannot hold this text: it has an invalid UTF-8 byte");
    }
    return text.getBytes(UTF_8);
  }

  @Override
  public Object ofNull() {
    return NixNull.INSTANCE;
  }

  @Override
  public Object ofBoolean(boolean value) {
    return value;
  }

  @Override
  public Object ofLong(long value) {
    return value;
  }

  @Override
  public Object ofUnsigned(String literal) {
    return Long.parseUnsignedLong(literal);
  }

  @Override
  public Object ofDouble(double value) {
    return value;
  }

  @Override
  public Object ofString(byte[] value) {
    return Bytes.unsafeWrap(value).toText();
  }

  @Override
  public Object ofList(List<Object> elements) {
    return elements;
  }

  @Override
  public Object ofAttrs(List<byte[]> names, List<Object> values) {
    Map<Object, Object> members = new TreeMap<>();
    for (int i = 0; i < names.size(); i++) {
      members.put(ofString(names.get(i)), values.get(i));
    }
    return members;
  }
}
