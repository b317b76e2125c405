package org.graupel.runtime;

import java.math.BigInteger;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes text that a shell reads. */
final class Shell {
  private Shell() {}

  static String quote(String text) {
    return "'" + text.replace("'", "'\\''") + "'";
  }

  /** Structured attributes as Bash variables. Those that Bash cannot hold are left out. */
  static String declarations(Json.Members attributes) {
    StringBuilder script = new StringBuilder();
    for (Map.Entry<String, Json> attribute : attributes.byName().entrySet()) {
      String name = attribute.getKey();
      if (name.matches("[A-Za-z_][A-Za-z0-9_]*")) {
        script.append(declaration(name, attribute.getValue()));
      }
    }
    return script.toString();
  }

  private static String declaration(String name, Json value) {
    StringBuilder items = new StringBuilder();
    if (value instanceof Json.Array(List<Json> elements) && areWords(elements)) {
      elements.forEach(element -> items.append(word(element)).append(' '));
      return "declare -a " + name + "=(" + items + ")\n";
    }
    if (value instanceof Json.Members(Map<String, Json> members) && areWords(members.values())) {
      members.forEach((key, member) -> items.append("[" + quote(key) + "]=" + word(member) + " "));
      return "declare -A " + name + "=(" + items + ")\n";
    }
    String word = word(value);
    return word == null ? "" : "declare " + name + "=" + word + "\n";
  }

  private static boolean areWords(Collection<Json> values) {
    return values.stream().allMatch(value -> word(value) != null);
  }

  private static @Nullable String word(Json value) {
    return switch (value) {
      case Json.Text text -> quote(text.value());
      case Json.Literal literal ->
          switch (literal.text()) {
            case "null" -> "''";
            case "true" -> "1";
            case "false" -> "";
            default -> wholeNumber(literal.text());
          };
      default -> null;
    };
  }

  /** Nix judges wholeness in single precision, and then cuts the number to 32 bits. */
  private static @Nullable String wholeNumber(String text) {
    if (text.matches("-?[0-9]+")) {
      return Integer.toString(new BigInteger(text).intValue());
    }
    double number = Double.parseDouble(text);
    if (Math.ceil((float) number) != (float) number) {
      return null;
    }
    return Integer.toString(Math.abs(number) < 0x1p31 ? (int) number : Integer.MIN_VALUE);
  }
}
