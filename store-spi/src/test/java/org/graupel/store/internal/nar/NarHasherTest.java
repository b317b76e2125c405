package org.graupel.store.internal.nar;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.graupel.store.Bytes;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.Nar;
import org.graupel.store.NarSource;
import org.graupel.store.StoreException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NarHasherTest {
  private static byte[] bytesBeyondInline(int extra) {
    byte[] bytes = new byte[(int) NarHasher.INLINE_BYTES + extra];
    new SplittableRandom(extra).nextBytes(bytes);
    return bytes;
  }

  private static void assertNoHelperIsLeft() {
    assertThat(Thread.getAllStackTraces().keySet())
        .extracting(Thread::getName)
        .doesNotContain("graupel-hash");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 256 << 10, (5 << 20) + 7})
  void theDigestIsTheSameOnEitherThread(int extra) {
    byte[] bytes = bytesBeyondInline(extra);
    try (NarHasher hasher = new NarHasher()) {
      for (int at = 0; at < bytes.length; at += 65536) {
        byte[] piece = Arrays.copyOfRange(bytes, at, at + 65536);
        hasher.write(piece, Math.min(piece.length, bytes.length - at));
      }

      assertThat(hasher.finish())
          .isEqualTo(new Nar.Digest(HashAlgorithm.SHA256.hash(bytes), bytes.length));
    }
    assertNoHelperIsLeft();
  }

  @Test
  void aLargeNarThatBreaksOffLeavesNoThread(@TempDir Path folder) throws IOException {
    ByteArrayOutputStream nar = new ByteArrayOutputStream();
    NarSource.ofContents(Bytes.copyOf(bytesBeyondInline(1 << 20))).writeTo(nar);
    var cut = new ByteArrayInputStream(nar.toByteArray(), 0, nar.size() - 100);

    assertThatThrownBy(() -> Nar.restore(cut, folder.resolve("file")))
        .isInstanceOf(StoreException.class)
        .hasMessageContaining("unexpected end of file");
    assertThat(folder).isEmptyDirectory();
    assertNoHelperIsLeft();
  }
}
