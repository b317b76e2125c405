package org.graupel.api;

import tools.jackson.core.JsonParser;
import tools.jackson.core.ObjectReadContext;

/**
 * Lets a mapper of Jackson 3 read Nix values, with its own types, annotations and modules. It needs
 * {@code tools.jackson.core:jackson-databind}, which Graupel does not bring in. Thread-safe; a
 * parser is not.
 *
 * {@snippet :
 * List<Server> servers = mapper.readValue(Jackson3.parser(value), new TypeReference<>() {});
 * }
 */
@SuppressWarnings("exports") // Jackson is optional, and its users require it themselves.
public final class Jackson3 {
  private Jackson3() {}

  /**
   * A parser that evaluates each part of the value when it is read, and nothing inside a part that
   * is skipped. A path or a derivation is a string, and a function is an embedded {@link Value}.
   * Its locations are those of the attributes' definitions. A {@link NixException} passes through
   * it, and the mapper may wrap it.
   */
  public static JsonParser parser(Value value) {
    return new Jackson3Parser(value, ObjectReadContext.empty());
  }

  /**
   * For a deserializer of your own: the value that the parser stands on, which is then skipped.
   *
   * @throws IllegalArgumentException if the parser is not from this class, as when the mapper has
   *     buffered the value
   */
  public static Value take(JsonParser parser) {
    if (!(parser instanceof Jackson3Parser own)) {
      throw new IllegalArgumentException("the parser does not read a Nix value directly");
    }
    Value value = own.cursor.value();
    own.skipChildren();
    return value;
  }
}
