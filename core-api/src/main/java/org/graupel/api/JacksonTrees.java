package org.graupel.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/**
 * Converts between Jackson's trees and plain Java values. This class is loaded only when a caller
 * uses such a tree.
 */
final class JacksonTrees {
  private JacksonTrees() {}

  /** Converts the top level of a tree. Its children stay Jackson nodes. */
  static @Nullable Object unwrap(Object tree) {
    JsonNode node = (JsonNode) tree;
    return switch (node.getNodeType()) {
      case NULL, MISSING -> null;
      case BOOLEAN -> node.booleanValue();
      case NUMBER -> node.numberValue();
      case ARRAY -> StreamSupport.stream(node.spliterator(), false).toList();
      case OBJECT ->
          node.properties().stream()
              .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
      case STRING, BINARY, POJO -> node.asText();
    };
  }

  static Object wrap(@Nullable Object plain, Class<?> type, Value origin) {
    JsonNode node = node(plain);
    if (!type.isInstance(node)) {
      throw origin.mismatch(
          "expected what a " + type.getSimpleName() + " holds but found " + origin);
    }
    return node;
  }

  /** Integers get the node that Jackson's parser would give them, so that equal trees are equal. */
  private static JsonNode node(@Nullable Object plain) {
    JsonNodeFactory nodes = JsonNodeFactory.instance;
    return switch (plain) {
      case null -> nodes.nullNode();
      case Boolean bool -> nodes.booleanNode(bool);
      case Long number ->
          number == number.intValue()
              ? nodes.numberNode(number.intValue())
              : nodes.numberNode(number);
      case Double number -> nodes.numberNode(number);
      case List<?> elements ->
          nodes.arrayNode().addAll(elements.stream().map(JacksonTrees::node).toList());
      case Map<?, ?> members -> {
        ObjectNode object = nodes.objectNode();
        members.forEach((name, member) -> object.set(String.valueOf(name), node(member)));
        yield object;
      }
      default -> nodes.textNode(plain.toString());
    };
  }
}
