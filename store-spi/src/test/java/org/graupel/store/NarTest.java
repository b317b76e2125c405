package org.graupel.store;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.jimfs.Configuration;
import com.google.common.jimfs.Jimfs;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NarTest {
  private static final String FILE = "(|type|regular|contents|hello|)";
  private static final String TREE =
      directory(
          "B",
          "(|type|regular|executable||contents||)",
          "a",
          directory("deep", directory(), "x", FILE),
          "a.txt",
          "(|type|regular|contents|" + "z".repeat(70_001) + "|)",
          "skip",
          directory("unseen", FILE),
          "\u00c3\u00a9",
          FILE,
          "\u00ff% ?",
          directory("\u0080", FILE));

  @TempDir Path temp;

  private static String directory(String... namesAndNodes) {
    StringBuilder text = new StringBuilder("(|type|directory|");
    for (int i = 0; i < namesAndNodes.length; i += 2) {
      text.append("entry|(|name|" + namesAndNodes[i] + "|node|" + namesAndNodes[i + 1] + "|)|");
    }
    return text + ")";
  }

  /** Encodes tokens that are separated by bars, one byte to a character. */
  private static byte[] nar(String node) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (String token : ("nix-archive-1|" + node).split("\\|", -1)) {
      ByteBuffer buffer = ByteBuffer.allocate(8 + (token.length() + 7) / 8 * 8);
      buffer.order(ByteOrder.LITTLE_ENDIAN).putLong(token.length()).put(token.getBytes(ISO_8859_1));
      out.writeBytes(buffer.array());
    }
    return out.toByteArray();
  }

  private Path restore(byte[] nar) throws IOException {
    Nar.restore(new ByteArrayInputStream(nar), temp.resolve("out"));
    return temp.resolve("out");
  }

  private void assertRoundTrip(byte[] nar) throws IOException {
    Configuration unix =
        Configuration.unix().toBuilder().setAttributeViews("posix", "user").build();
    try (FileSystem memory = Jimfs.newFileSystem(unix)) {
      for (Path target : List.of(temp.resolve("out"), memory.getPath("/out"))) {
        Nar.Digest read = Nar.restore(new ByteArrayInputStream(nar), target);
        try (InputStream again = NarSource.of(target).open()) {
          assertThat(again.readAllBytes()).isEqualTo(nar);
        }
        assertThat(Nar.digest(NarSource.of(target)))
            .isEqualTo(read)
            .isEqualTo(new Nar.Digest(HashAlgorithm.SHA256.hash(nar), nar.length));
      }
    }
  }

  private void assertRefused(byte[] nar, String phrase) {
    assertThatThrownBy(() -> restore(nar))
        .isInstanceOf(StoreException.class)
        .hasMessageContaining(phrase);
    assertThat(temp).isEmptyDirectory();
  }

  @Test
  void treesSurviveARoundTripWhateverTheirNames() throws IOException {
    assertRoundTrip(nar(TREE));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a",
        "/",
        "//",
        "a/",
        "a//b/",
        "/tmp/",
        "./a/../b",
        "\u00ff",
        "/\u00ff/",
        "../\u00fe///\u00c3\u00a9"
      })
  void linkTargetsSurviveExactly(String target) throws IOException {
    assertRoundTrip(nar(directory("\u00fd", "(|type|symlink|target|" + target + "|)")));
  }

  @Test
  void theFilterIsAskedOnceForEachEntryDepthFirst() throws IOException {
    List<String> asked = new ArrayList<>();
    Nar.Filter filter =
        (path, type) -> {
          asked.add(path + " " + type);
          return path.toString().startsWith("a");
        };
    StoreObject object =
        StoreObject.source(StoreDirectory.DEFAULT, "s", restore(nar(TREE)), filter, Set.of());
    assertThat(Nar.digest(object.nar()).hash()).isEqualTo(object.info().narHash());
    assertThat(asked)
        .hasSize(8)
        .startsWith(
            "B REGULAR",
            "a DIRECTORY",
            "a/deep DIRECTORY",
            "a/x REGULAR",
            "a.txt REGULAR",
            "skip DIRECTORY");
  }

  @Test
  void theFiltersExceptionReachesTheCaller() throws IOException {
    RuntimeException failure = new IllegalStateException();
    NarSource source =
        NarSource.of(
            restore(nar(TREE)),
            (_, _) -> {
              throw failure;
            });
    assertThatThrownBy(() -> Nar.digest(source)).isSameAs(failure);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", ".", "..", "../x", "/x", "a\0b"})
  void escapingNamesAreRefused(String name) {
    assertRefused(nar(directory(name, FILE)), "invalid file name");
  }

  @Test
  void unsortedAndDuplicateNamesAreRefused() {
    assertRefused(nar(directory("b", FILE, "a", FILE)), "not sorted");
    assertRefused(nar(directory("a", "(|type|symlink|target|.|)", "a", directory())), "not sorted");
  }

  @Test
  void everyTruncationIsRefused() {
    byte[] whole = nar(directory("a", FILE));
    for (int length = 0; length < whole.length; length++) {
      assertRefused(Arrays.copyOf(whole, length), "unexpected end of file");
    }
  }

  @Test
  void otherDataIsRefused() {
    assertRefused("#!/bin/sh\necho".getBytes(ISO_8859_1), "is not a Nix archive");
    assertRefused(nar("(|type|fifo|)"), "unknown file type 'fifo'");
    assertRefused(nar(directory("n".repeat(256), FILE)), "longer than 255");
    byte[] padded = nar(FILE);
    padded[padded.length - 1] = 1;
    assertRefused(padded, "non-zero padding");
  }

  @Test
  void nestingStopsAt64() throws IOException {
    String node = directory();
    for (int depth = 1; depth < 64; depth++) {
      node = directory("d", node);
    }
    assertRefused(nar(directory("d", node)), "depth of 64");
    assertRoundTrip(nar(node));
    assertThatThrownBy(() -> Nar.digest(NarSource.of(temp))).hasMessageContaining("depth of 64");
  }

  @Test
  void anExistingTargetIsLeftAlone() throws IOException {
    Path existing = Files.writeString(temp.resolve("out"), "mine");
    assertThatThrownBy(() -> restore(nar(FILE))).isInstanceOf(IOException.class);
    assertThat(existing).hasContent("mine");
  }

  @Test
  void nothingIsReadPastTheEnd() throws IOException {
    InputStream in = new ByteArrayInputStream(nar(FILE + "|more"));
    Nar.restore(in, temp.resolve("out"));
    assertThat(in.available()).isEqualTo(16);
  }
}
