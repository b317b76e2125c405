package org.graupel.lang.builtins;

import java.util.LinkedHashMap;
import java.util.Map;
import org.graupel.lang.runtime.Builtin;

/**
 * Collects an engine's builtins. A name that starts with {@code __} loses that in {@code builtins}.
 */
final class Registry {
  /** Nothing is promised. */
  static final Builtin.Traits PLAIN = new Builtin.Traits(-1, false, true);

  /** It forces that argument first. */
  static final Builtin.Traits FIRST = new Builtin.Traits(0, false, true);

  static final Builtin.Traits SECOND = new Builtin.Traits(1, false, true);

  /** The same, and it is fit for partial evaluation. */
  static final Builtin.Traits SMALL_FIRST = new Builtin.Traits(0, true, true);

  static final Builtin.Traits SMALL_SECOND = new Builtin.Traits(1, true, true);

  /** Its call tells the reader of an error nothing. */
  static final Builtin.Traits UNTRACED = new Builtin.Traits(-1, false, false);

  private final Map<String, Object> values = new LinkedHashMap<>();

  void unary(String name, Builtin.Traits traits, Builtin.Unary code) {
    constant(name, new Builtin(shortName(name), traits, code, null, null));
  }

  void binary(String name, Builtin.Traits traits, Builtin.Binary code) {
    constant(name, new Builtin(shortName(name), traits, null, code, null));
  }

  void ternary(String name, Builtin.Traits traits, Builtin.Ternary code) {
    constant(name, new Builtin(shortName(name), traits, null, null, code));
  }

  void constant(String name, Object value) {
    values.put(name, value);
  }

  Map<String, Object> values() {
    return values;
  }

  static String shortName(String name) {
    return name.startsWith("__") ? name.substring(2) : name;
  }
}
