package org.graupel.store;

import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.graupel.store.internal.util.Sorted;
import org.jspecify.annotations.Nullable;

/**
 * Something to fetch, by the attributes that {@code fetchTree} and lock files give it. Immutable.
 *
 * @param attributes a text {@code type}, and others that are each a String, Long or Boolean
 */
public record Input(Map<String, Object> attributes) {
  public Input {
    attributes = Sorted.map(attributes);
    for (Map.Entry<String, Object> each : attributes.entrySet()) {
      if (!(each.getValue() instanceof String
          || each.getValue() instanceof Long
          || each.getValue() instanceof Boolean)) {
        throw new IllegalArgumentException(
            "input attribute '" + each.getKey() + "' is no String, Long or Boolean");
      }
    }
    if (!(attributes.get("type") instanceof String)) {
      throw new StoreException(
          "'type' attribute to specify input scheme is required but not provided");
    }
  }

  public static Input of(String type) {
    return new Input(Map.of("type", type));
  }

  public String type() {
    return required("type");
  }

  /** A text attribute that must be there. */
  public String required(String name) {
    return text(name)
        .orElseThrow(() -> new StoreException("input attribute '" + name + "' is missing"));
  }

  public Optional<String> text(String name) {
    return typed(name, String.class, "a string");
  }

  public Optional<Long> number(String name) {
    return typed(name, Long.class, "an integer");
  }

  /** A Boolean attribute, which is false where it is absent. */
  public boolean flag(String name) {
    return typed(name, Boolean.class, "a Boolean").orElse(false);
  }

  /** The hash that the fetched tree must have. An empty one stands for zeros. */
  public Optional<Hash> narHash() {
    return text("narHash")
        .map(
            text ->
                text.isEmpty()
                    ? Hash.zero(HashAlgorithm.SHA256)
                    : Hash.parse(text, HashAlgorithm.SHA256));
  }

  /** This input with an attribute set, or removed if the value is null. */
  public Input with(String name, @Nullable Object value) {
    Map<String, Object> changed = new TreeMap<>(attributes);
    changed.compute(name, (_, _) -> value);
    return new Input(changed);
  }

  private <T> Optional<T> typed(String name, Class<T> type, String phrase) {
    Object value = attributes.get(name);
    if (value != null && !type.isInstance(value)) {
      throw new StoreException("input attribute '" + name + "' is not " + phrase);
    }
    return Optional.ofNullable(type.cast(value));
  }
}
