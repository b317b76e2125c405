package org.graupel.api;

/** Recognises Jackson's tree classes by name, since Jackson Databind is an optional dependency. */
final class JacksonDetector {
  private JacksonDetector() {}

  static boolean isTree(Class<?> type) {
    Class<?> parent = type.getSuperclass();
    return type.getName().equals("com.fasterxml.jackson.databind.JsonNode")
        || (parent != null && isTree(parent));
  }
}
