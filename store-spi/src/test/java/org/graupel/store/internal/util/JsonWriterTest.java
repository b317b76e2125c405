package org.graupel.store.internal.util;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class JsonWriterTest {
  @Test
  void keysAreSortedByTheirBytesAndLongsAreUnsigned() {
    assertThat(JsonWriter.compact(Map.of("😀", true, "ｚ", -1L, "a", List.of(-1, "\"\u001b\n/"))))
        .isEqualTo("{\"a\":[-1,\"\\\"\\u001b\\n/\"],\"ｚ\":18446744073709551615,\"😀\":true}");
  }

  @Test
  void indentationIsThatOfLockFiles() {
    assertThat(JsonWriter.indented(Map.of("a", Map.of(), "b", List.of(), "c", List.of(1, "x"))))
        .isEqualTo(
            """
            {
              "a": {},
              "b": [],
              "c": [
                1,
                "x"
              ]
            }""");
  }
}
