package org.graupel.runtime.build;

import java.math.BigInteger;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.graupel.runtime.config.StructuredAttrs;
import org.graupel.runtime.util.ShellQuoting;
import org.jspecify.annotations.Nullable;

/** Writes structured attributes as the Bash variables of {@code .attrs.sh}. */
public final class BashDeclarations {
  private BashDeclarations() {}

  /** Attributes that Bash cannot hold are left out. */
  public static String of(StructuredAttrs.Members attributes) {
    StringBuilder script = new StringBuilder();
    for (Map.Entry<String, StructuredAttrs> attribute : attributes.byName().entrySet()) {
      String name = attribute.getKey();
      if (name.matches("[A-Za-z_][A-Za-z0-9_]*")) {
        script.append(declaration(name, attribute.getValue()));
      }
    }
    return script.toString();
  }

  private static String declaration(String name, StructuredAttrs value) {
    StringBuilder items = new StringBuilder();
    if (value instanceof StructuredAttrs.Array(List<StructuredAttrs> elements)
        && areWords(elements)) {
      elements.forEach(element -> items.append(word(element)).append(' '));
      return "declare -a " + name + "=(" + items + ")\n";
    }
    if (value instanceof StructuredAttrs.Members(Map<String, StructuredAttrs> members)
        && areWords(members.values())) {
      members.forEach(
          (key, member) -> items.append("[" + ShellQuoting.quote(key) + "]=" + word(member) + " "));
      return "declare -A " + name + "=(" + items + ")\n";
    }
    String word = word(value);
    return word == null ? "" : "declare " + name + "=" + word + "\n";
  }

  private static boolean areWords(Collection<StructuredAttrs> values) {
    return values.stream().allMatch(value -> word(value) != null);
  }

  private static @Nullable String word(StructuredAttrs value) {
    return switch (value) {
      case StructuredAttrs.Text text -> ShellQuoting.quote(text.value());
      case StructuredAttrs.Literal literal ->
          switch (literal.text()) {
            case "null" -> "''";
            case "true" -> "1";
            case "false" -> "";
            default -> wholeNumber(literal.text());
          };
      default -> null;
    };
  }

  /** Nix tests for a whole number in single precision, and then truncates it to 32 bits. */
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
