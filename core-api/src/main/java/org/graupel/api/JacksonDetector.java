package org.graupel.api;

/** Knows Jackson's tree classes by name, since its artifact may be absent. */
final class JacksonDetector {
  private JacksonDetector() {}

  static boolean isTree(Class<?> type) {
    Class<?> parent = type.getSuperclass();
    return type.getName().equals("com.fasterxml.jackson.databind.JsonNode")
        || (parent != null && isTree(parent));
  }
}
