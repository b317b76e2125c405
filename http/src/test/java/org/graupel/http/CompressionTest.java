package org.graupel.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class CompressionTest {
  @Test
  void xzIsReadAlikeWithAndWithoutTheHostsLibrary() throws IOException {
    String text = new SplittableRandom(1).ints(50_000, 0, 1000).boxed().toList().toString();
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    for (int streams = 0; streams < 2; streams++) {
      try (OutputStream out = NarCompression.XZ.compress(packed, 1, text.length())) {
        out.write(text.getBytes(UTF_8));
      }
    }
    try (InputStream usual =
            NarCompression.XZ.decompress(new ByteArrayInputStream(packed.toByteArray()));
        InputStream inJava =
            NarCompression.Xz.reader(new ByteArrayInputStream(packed.toByteArray()))) {
      assertThat(new String(usual.readAllBytes(), UTF_8)).isEqualTo(text + text);
      assertThat(new String(inJava.readAllBytes(), UTF_8)).isEqualTo(text + text);
    }
  }
}
