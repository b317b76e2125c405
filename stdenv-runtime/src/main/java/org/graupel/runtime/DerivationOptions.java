package org.graupel.runtime;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.graupel.store.Bytes;
import org.graupel.store.Derivation;
import org.graupel.store.StoreException;
import org.jspecify.annotations.Nullable;

/** The attributes that steer a build, whether they are variables or structured attributes. */
record DerivationOptions(Map<Bytes, Bytes> variables, Json.@Nullable Members structured) {
  private static final Pattern SPACE = Pattern.compile("[ \t\r\n]+");

  static DerivationOptions of(Derivation derivation) {
    Bytes json = derivation.env().get(Bytes.utf8("__json"));
    return new DerivationOptions(derivation.env(), json == null ? null : Json.parseObject(json));
  }

  static List<String> words(String text) {
    List<String> words = new ArrayList<>(List.of(SPACE.split(text, -1)));
    words.removeIf(String::isEmpty);
    return words;
  }

  boolean flag(String name) {
    return text(name).equals(Optional.of(structured == null ? "1" : "true"));
  }

  boolean allowsSubstitutes() {
    return text("allowSubstitutes").isEmpty() || flag("allowSubstitutes");
  }

  /** An attribute as text; a structured one that is no string, as JSON. */
  Optional<String> text(String name) {
    if (structured == null) {
      return Optional.ofNullable(variables.get(Bytes.utf8(name))).map(Bytes::toText);
    }
    return Optional.ofNullable(structured.byName().get(name))
        .map(value -> value instanceof Json.Text text ? text.value() : value.print());
  }

  List<String> strings(String name) {
    return optionalStrings(name).orElse(List.of());
  }

  Optional<List<String>> optionalStrings(String name) {
    if (structured == null) {
      return Optional.ofNullable(variables.get(Bytes.utf8(name)))
          .map(value -> words(value.toString()));
    }
    Json value = structured.byName().get(name);
    if (value == null) {
      return Optional.empty();
    }
    List<String> strings = new ArrayList<>();
    flatten(name, value, strings);
    return Optional.of(strings);
  }

  /** The options that hold the checks of one output. */
  DerivationOptions checksOf(String output) {
    if (structured == null) {
      return this;
    }
    return new DerivationOptions(
        Map.of(),
        entry("outputChecks", output) instanceof Json.Members checks
            ? checks
            : new Json.Members(Map.of()));
  }

  boolean discardsReferencesOf(String output) {
    return new Json.Literal("true").equals(entry("unsafeDiscardReferences", output));
  }

  /** A limit in bytes, which only structured attributes can set. */
  long limit(String name) {
    return structured != null
            && structured.byName().get(name) instanceof Json.Literal(String text)
            && text.matches("[0-9]{1,18}")
        ? Long.parseLong(text)
        : Long.MAX_VALUE;
  }

  private @Nullable Json entry(String name, String output) {
    return structured != null && structured.byName().get(name) instanceof Json.Members members
        ? members.byName().get(output)
        : null;
  }

  private static void flatten(String name, Json value, List<String> strings) {
    switch (value) {
      case Json.Text text -> strings.add(text.value());
      case Json.Array array -> array.elements().forEach(element -> flatten(name, element, strings));
      default -> throw new StoreException("attribute '" + name + "' must be a list of strings");
    }
  }
}
