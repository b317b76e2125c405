package org.graupel.cli.process;

import java.util.Collection;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.graupel.store.Bytes;

/** Writes Java maps, collections, scalars and optionals as compact JSON, with sorted keys. */
public final class JsonText {
  private JsonText() {}

  /** A byte that is not part of UTF-8 becomes U+FFFD, since JSON cannot hold it. */
  public static String of(Object data) {
    return switch (data) {
      case Map<?, ?> map ->
          map.entrySet().stream()
              .sorted(Comparator.comparing(entry -> Bytes.utf8(entry.getKey().toString())))
              .map(entry -> of(entry.getKey().toString()) + ":" + of(entry.getValue()))
              .collect(Collectors.joining(",", "{", "}"));
      case Collection<?> list ->
          list.stream().map(JsonText::of).collect(Collectors.joining(",", "[", "]"));
      case Optional<?> optional -> optional.map(JsonText::of).orElse("null");
      case Number _, Boolean _ -> data.toString();
      default -> quoted(Bytes.utf8(data.toString()).toString());
    };
  }

  private static String quoted(String text) {
    StringBuilder out = new StringBuilder("\"");
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      int common = "\"\\\b\f\n\r\t".indexOf(c);
      if (common >= 0) {
        out.append('\\').append("\"\\bfnrt".charAt(common));
      } else if (c < ' ') {
        out.append("\\u").append(HexFormat.of().toHexDigits(c));
      } else {
        out.append(c);
      }
    }
    return out.append('"').toString();
  }
}
