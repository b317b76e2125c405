package org.graupel.cli.profiles;

import com.google.common.collect.Maps;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.graupel.api.Value;

/** The elements of {@code nix-env --query --xml}. */
final class PackageXml {
  static final String START = "<?xml version='1.0' encoding='utf-8'?>\n<items>";
  static final String END = "</items>";

  private PackageXml() {}

  /**
   * One package, without a final line end.
   *
   * @param meta the plain values of {@code meta}, by name
   */
  static String item(
      Map<String, String> attributes,
      Map<String, Optional<String>> outputs,
      Map<String, Value> meta) {
    StringBuilder out = new StringBuilder(tag(1, "item", attributes) + ">\n");
    outputs.forEach(
        (name, path) ->
            out.append(
                empty(
                    2,
                    "output",
                    path.map(text -> Map.of("name", name, "path", text))
                        .orElse(Map.of("name", name)))));
    meta.forEach((name, value) -> out.append(meta(name, value)));
    return out + "  </item>";
  }

  private static String meta(String name, Value value) {
    String type =
        switch (value.kind()) {
          case STRING -> "string";
          case INTEGER -> "int";
          case FLOAT -> "float";
          case BOOLEAN -> "bool";
          default -> "strings";
        };
    if (!type.equals("strings")) {
      return empty(
          2,
          "meta",
          Map.of(
              "name",
              name,
              "type",
              type,
              "value",
              type.equals("string") ? value.asString() : value.print(Value.Format.NIX).toText()));
    }
    StringBuilder out =
        new StringBuilder(tag(2, "meta", Map.of("name", name, "type", type)) + ">\n");
    if (value.kind() == Value.Kind.LIST) {
      value.asList().stream()
          .filter(PackageXml::isString)
          .forEach(each -> out.append(empty(3, "string", Map.of("value", each.asString()))));
    } else {
      Maps.filterValues(value.asMap(), PackageXml::isString)
          .forEach(
              (key, each) ->
                  out.append(empty(3, "string", Map.of("type", key, "value", each.asString()))));
    }
    return out + "    </meta>\n";
  }

  private static boolean isString(Value value) {
    return value.kind() == Value.Kind.STRING;
  }

  private static String empty(int depth, String name, Map<String, String> attributes) {
    return tag(depth, name, attributes) + " />\n";
  }

  private static String tag(int depth, String name, Map<String, String> attributes) {
    StringBuilder out = new StringBuilder("  ".repeat(depth) + "<" + name);
    new TreeMap<>(attributes)
        .forEach(
            (key, value) ->
                out.append(' ')
                    .append(key)
                    .append("=\"")
                    .append(
                        value
                            .replace("&", "&amp;")
                            .replace("\"", "&quot;")
                            .replace("<", "&lt;")
                            .replace(">", "&gt;")
                            .replace("\n", "&#xA;"))
                    .append('"'));
    return out.toString();
  }
}
