package org.graupel.lang.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Builds values as the text that Nix prints for them. */
public final class Printed implements ValueBuilder<String> {
  @Override
  public String ofNull() {
    return "null";
  }

  @Override
  public String ofBoolean(boolean value) {
    return Boolean.toString(value);
  }

  @Override
  public String ofLong(long value) {
    return Long.toString(value);
  }

  @Override
  public String ofDouble(double value) {
    return FloatFormats.general(value);
  }

  @Override
  public String ofString(byte[] value) {
    return NixOracle.quote(new String(value, ISO_8859_1));
  }

  @Override
  public String ofList(List<String> elements) {
    return elements.stream().map(e -> e + " ").collect(Collectors.joining("", "[ ", "]"));
  }

  @Override
  public String ofAttrs(List<byte[]> names, List<String> values) {
    Map<String, String> sorted = new TreeMap<>();
    for (int i = 0; i < names.size(); i++) {
      sorted.put(new String(names.get(i), ISO_8859_1), values.get(i));
    }
    StringBuilder text = new StringBuilder("{ ");
    sorted.forEach(
        (name, value) ->
            text.append(name.matches("[a-zA-Z_][\\w'-]*") ? name : NixOracle.quote(name))
                .append(" = " + value + "; "));
    return text + "}";
  }
}
