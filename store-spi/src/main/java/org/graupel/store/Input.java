package org.graupel.store;

import com.google.common.collect.ImmutableSortedMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Something to fetch, by the attributes that {@code fetchTree} and lock files give it. Immutable.
 *
 * @param attributes a text {@code type}, and others that are each a String, Long or Boolean
 */
public record Input(Map<String, Object> attributes) {
  /**
   * Copies and sorts the attributes.
   *
   * @throws IllegalArgumentException if a value is not a String, Long or Boolean
   * @throws StoreException if there is no text attribute {@code type}
   */
  public Input {

    for (Map.Entry<String, Object> each : attributes.entrySet()) {
      if (!(each.getValue() instanceof String
          || each.getValue() instanceof Long
          || each.getValue() instanceof Boolean)) {
        throw new IllegalArgumentException(
            "input attribute '" + each.getKey() + "' is no String, Long or Boolean");
      }
    }
    attributes = ImmutableSortedMap.copyOf(attributes);
    if (!(attributes.get("type") instanceof String)) {
      throw new StoreException("an input needs a 'type' attribute, such as \"git\" or \"tarball\"");
    }
  }

  /** An input with a type and no other attribute. */
  public static Input of(String type) {
    return new Input(Map.of("type", type));
  }

  /** The attribute {@code type}, which selects the fetcher. */
  public String type() {
    return required("type");
  }

  /**
   * A text attribute that must be there.
   *
   * @throws StoreException if it is missing or has another type
   */
  public String required(String name) {
    return text(name)
        .orElseThrow(() -> new StoreException("input attribute '" + name + "' is missing"));
  }

  /**
   * A text attribute, if it is present.
   *
   * @throws StoreException if it has another type
   */
  public Optional<String> text(String name) {
    return typed(name, String.class, "a string");
  }

  /**
   * An integer attribute, if it is present.
   *
   * @throws StoreException if it has another type
   */
  public Optional<Long> number(String name) {
    return typed(name, Long.class, "an integer");
  }

  /**
   * A Boolean attribute, which is false where it is absent.
   *
   * @throws StoreException if it has another type
   */
  public boolean flag(String name) {
    return typed(name, Boolean.class, "a Boolean").orElse(false);
  }

  /**
   * The hash that the fetched tree must have. An empty one stands for zeros.
   *
   * @throws StoreException if the attribute is not a SHA-256 hash
   */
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
