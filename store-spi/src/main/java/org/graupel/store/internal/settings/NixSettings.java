package org.graupel.store.internal.settings;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringTokenizer;
import org.graupel.store.StoreException;

/** Settings by their names in {@code nix.conf}, read as the types that Nix gives them. */
public record NixSettings(Map<String, String> values) {
  public NixSettings {
    values = Map.copyOf(values);
  }

  public String text(String name, String otherwise) {
    return values.getOrDefault(name, otherwise);
  }

  public boolean flag(String name, boolean otherwise) {
    String text = values.get(name);
    return switch (text == null ? Boolean.toString(otherwise) : text) {
      case "true", "yes", "1" -> true;
      case "false", "no", "0" -> false;
      default ->
          throw new StoreException(
              "Boolean setting '" + name + "' has invalid value '" + text + "'");
    };
  }

  /** A number that is not negative. It may end in K, M, G or T. */
  public long number(String name, long otherwise) {
    String text = values.get(name);
    if (text == null) {
      return otherwise;
    }
    int unit =
        text.isEmpty()
            ? 0
            : "KMGT".indexOf(Character.toUpperCase(text.charAt(text.length() - 1))) + 1;
    try {
      long number = Long.parseLong(text.substring(0, text.length() - Math.min(unit, 1)));
      if (number >= 0) {
        return Math.multiplyExact(number, 1L << (10 * unit));
      }
    } catch (NumberFormatException | ArithmeticException e) {
      throw invalid(name);
    }
    throw invalid(name);
  }

  /** A list, with what its {@code extra-} setting adds. */
  public List<String> words(String name, String otherwise) {
    return words(text(name, otherwise) + " " + text("extra-" + name, ""));
  }

  /** Splits at white space. */
  public static List<String> words(String text) {
    List<String> words = new ArrayList<>();
    for (var tokens = new StringTokenizer(text, " \t\n\r"); tokens.hasMoreTokens(); ) {
      words.add(tokens.nextToken());
    }
    return words;
  }

  /** The {@code system} setting, which is this machine's type unless it is set. */
  public String system() {
    return text("system", HostSystem.current().toString());
  }

  public StoreException invalid(String name) {
    return new StoreException(
        "setting '" + name + "' has invalid value '" + values.get(name) + "'");
  }

  /** Whether an experimental feature is enabled. */
  public boolean hasFeature(String name) {
    return words("experimental-features", "").contains(name);
  }

  /** Throws unless an experimental feature is enabled. */
  public void requireFeature(String name) {
    if (!hasFeature(name)) {
      throw new StoreException(disabled(name));
    }
  }

  public static String disabled(String feature) {
    return "experimental Nix feature '%1$s' is disabled; add '--extra-experimental-features %1$s' to enable it"
        .formatted(feature);
  }

  /** A copy in which these settings replace the old values, or extend them for {@code extra-}. */
  public NixSettings with(Map<String, String> more) {
    Map<String, String> all = new HashMap<>(values);
    more.keySet().forEach(name -> all.remove("extra-" + name));
    more.forEach(
        (name, value) ->
            all.merge(
                name,
                value,
                (old, given) ->
                    name.startsWith("extra-") && !name.equals("extra-platforms")
                        ? old + " " + given
                        : given));
    return new NixSettings(all);
  }
}
