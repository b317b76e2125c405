package org.graupel.cli.process;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ByteStringsTest {
  @Property(seed = "1", tries = 500)
  void anyBytesSurviveTheRoundTrip(@ForAll byte[] bytes) {
    assertThat(ByteStrings.encode(ByteStrings.decode(bytes))).isEqualTo(bytes);
  }

  @Test
  void aCharacterWhoseLowSurrogateLooksLikeAStrayByteStaysWhole() {
    String text = Character.toString(0x1f480);
    assertThat(ByteStrings.encode(text)).isEqualTo(text.getBytes(UTF_8));
  }

  @Test
  void fileNamesKeepTheirBytes(@TempDir Path folder) throws IOException {
    String name = ByteStrings.decode(new byte[] {'a', (byte) 0xff, (byte) 0xc3, (byte) 0xa9, '%'});
    Path file = Files.createDirectory(ByteStrings.resolve(folder, "x/..//" + name + "/"));
    assertThat(file.toUri().getRawPath()).endsWith("/a%FF%C3%A9%25/");
    assertThat(ByteStrings.of(file)).isEqualTo(folder + "/" + name);
  }
}
