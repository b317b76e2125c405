package org.graupel.lang.builtins;

import java.util.Map;
import java.util.TreeMap;
import org.graupel.lang.eval.Session;
import org.graupel.lang.runtime.Type;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.value.AttrsBuilder;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.SymbolTable;

/** Converts between sets and the attributes of inputs. */
final class InputSets {
  private InputSets() {}

  static Map<String, Object> attributes(NixAttrs set, String who, boolean takesPaths) {
    Map<String, Object> attributes = new TreeMap<>();
    for (int slot : Session.current().nameOrder().of(set)) {
      String name = set.names()[slot].toString();
      Object value = Values.force(set.cells()[slot]);
      if (value instanceof Long number && number < 0) {
        throw NixError.evaluation(
            "negative value given for '" + who + "' argument '" + name + "': " + number);
      } else if (value instanceof Long || value instanceof Boolean) {
        attributes.put(name, value);
      } else if (value instanceof NixString || (takesPaths && value instanceof NixPath)) {
        attributes.put(name, value.toString());
      } else {
        throw NixError.evaluation(
            "argument '"
                + name
                + "' to '"
                + who
                + "' is "
                + Type.phrase(value)
                + " while a string, Boolean or integer is expected");
      }
    }
    return attributes;
  }

  static AttrsBuilder builder(Map<String, Object> attributes) {
    SymbolTable symbols = Session.current().symbols();
    AttrsBuilder set = new AttrsBuilder();
    attributes.forEach(
        (name, value) ->
            set.add(
                symbols.intern(name), value instanceof String text ? NixString.of(text) : value));
    return set;
  }
}
