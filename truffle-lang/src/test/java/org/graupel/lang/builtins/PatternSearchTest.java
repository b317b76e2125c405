package org.graupel.lang.builtins;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PatternSearchTest {
  private final Random random = new Random(1);

  private byte[] word(int length) {
    byte[] word = new byte[length];
    for (int i = 0; i < length; i++) {
      word[i] = (byte) (random.nextInt(4) == 0 ? 0xe9 : 'a');
    }
    return word;
  }

  private static boolean startsAt(byte[] pattern, byte[] text, int at) {
    return pattern.length <= text.length - at
        && Arrays.equals(pattern, 0, pattern.length, text, at, at + pattern.length);
  }

  @Test
  void itFindsWhatTryingEachPatternFinds() {
    for (int round = 0; round < 300; round++) {
      // The long texts span several windows.
      byte[] text = word(round % 30 == 0 ? 50_000 : random.nextInt(40));
      byte[][] patterns = new byte[random.nextInt(12)][];
      Arrays.setAll(patterns, _ -> word(random.nextInt(14)));
      PatternSearch search = new PatternSearch(patterns, text);
      for (int at = 0; at <= text.length; at += 1 + random.nextInt(2)) {
        int place = at;
        int expected =
            IntStream.range(0, patterns.length)
                .filter(i -> startsAt(patterns[i], text, place))
                .findFirst()
                .orElse(-1);
        assertThat(search.firstAt(at)).isEqualTo(expected);
      }
    }
  }
}
