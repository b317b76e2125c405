package org.graupel.runtime.config;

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
public record DerivationOptions(
    Map<Bytes, Bytes> variables, StructuredAttrs.@Nullable Members structured) {
  private static final Pattern SPACE = Pattern.compile("[ \t\r\n]+");

  public static DerivationOptions of(Derivation derivation) {
    Bytes json = derivation.env().get(Bytes.utf8("__json"));
    return new DerivationOptions(
        derivation.env(), json == null ? null : StructuredAttrs.parseObject(json));
  }

  public static List<String> words(String text) {
    List<String> words = new ArrayList<>(List.of(SPACE.split(text, -1)));
    words.removeIf(String::isEmpty);
    return words;
  }

  public boolean flag(String name) {
    return text(name).equals(Optional.of(structured == null ? "1" : "true"));
  }

  public boolean allowsSubstitutes() {
    return text("allowSubstitutes").isEmpty() || flag("allowSubstitutes");
  }

  /** An attribute as text; a structured one that is no string, as JSON. */
  public Optional<String> text(String name) {
    if (structured == null) {
      return Optional.ofNullable(variables.get(Bytes.utf8(name))).map(Bytes::toText);
    }
    return Optional.ofNullable(structured.byName().get(name))
        .map(value -> value instanceof StructuredAttrs.Text text ? text.value() : value.print());
  }

  public List<String> strings(String name) {
    return optionalStrings(name).orElse(List.of());
  }

  public Optional<List<String>> optionalStrings(String name) {
    if (structured == null) {
      return Optional.ofNullable(variables.get(Bytes.utf8(name)))
          .map(value -> words(value.toString()));
    }
    StructuredAttrs value = structured.byName().get(name);
    if (value == null) {
      return Optional.empty();
    }
    List<String> strings = new ArrayList<>();
    flatten(name, value, strings);
    return Optional.of(strings);
  }

  /** The options that hold the checks of one output. */
  public DerivationOptions checksOf(String output) {
    if (structured == null) {
      return this;
    }
    return new DerivationOptions(
        Map.of(),
        entry("outputChecks", output) instanceof StructuredAttrs.Members checks
            ? checks
            : new StructuredAttrs.Members(Map.of()));
  }

  public boolean discardsReferencesOf(String output) {
    return new StructuredAttrs.Literal("true").equals(entry("unsafeDiscardReferences", output));
  }

  /** A limit in bytes, which only structured attributes can set. */
  public long limit(String name) {
    return structured != null
            && structured.byName().get(name) instanceof StructuredAttrs.Literal(String text)
            && text.matches("[0-9]{1,18}")
        ? Long.parseLong(text)
        : Long.MAX_VALUE;
  }

  private @Nullable StructuredAttrs entry(String name, String output) {
    return structured != null
            && structured.byName().get(name) instanceof StructuredAttrs.Members members
        ? members.byName().get(output)
        : null;
  }

  private static void flatten(String name, StructuredAttrs value, List<String> strings) {
    switch (value) {
      case StructuredAttrs.Text text -> strings.add(text.value());
      case StructuredAttrs.Array array ->
          array.elements().forEach(element -> flatten(name, element, strings));
      default -> throw new StoreException("attribute '" + name + "' must be a list of strings");
    }
  }
}
