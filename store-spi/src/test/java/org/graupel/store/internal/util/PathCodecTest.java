package org.graupel.store.internal.util;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.graupel.store.Bytes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class PathCodecTest {
  @TempDir Path folder;

  static Stream<Bytes> lastNames() {
    return Stream.of(
        Bytes.utf8("z"), Bytes.utf8("z?"), Bytes.utf8("é"), Bytes.copyOf(new byte[] {'z', -1}));
  }

  @ParameterizedTest
  @MethodSource("lastNames")
  void namesAreExactAndInTheOrderOfTheirBytes(Bytes last) throws IOException {
    List<Bytes> names = List.of(Bytes.utf8(".a"), Bytes.utf8("B"), Bytes.utf8("a"), last);
    Path inner = Files.createDirectory(PathCodec.resolve(folder, last));
    for (Bytes name : names) {
      Files.createFile(PathCodec.resolve(inner, name));
    }

    assertThat(PathCodec.names(folder)).containsExactly(last);
    assertThat(PathCodec.names(inner)).isEqualTo(names);
  }

  @Test
  void aFailureNamesItsCause() {
    assertThatThrownBy(() -> PathCodec.names(folder.resolve("absent")))
        .isInstanceOf(NoSuchFileException.class);
  }
}
