package org.graupel.store.internal.nar;

import com.google.common.util.concurrent.Uninterruptibles;
import java.nio.ByteBuffer;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.Nar;
import org.jspecify.annotations.Nullable;

/**
 * The SHA-256 of a NAR that is being unpacked. Hashing takes about as long as writing the files, so
 * for a large NAR it moves to a thread of its own, which ends when this is closed.
 */
final class NarHasher implements AutoCloseable {
  /** Below this, a thread costs more than it saves. */
  static final long INLINE_BYTES = 16 << 20;

  private static final int CHUNK_BYTES = 256 << 10;
  private static final int CHUNKS = 8;

  private final HashingSink sink = new HashingSink(HashAlgorithm.SHA256);
  private long written;
  private @Nullable Helper helper;

  void write(byte[] bytes, int length) {
    written += length;
    if (written <= INLINE_BYTES) {
      sink.write(bytes, 0, length);
      return;
    }
    if (helper == null) {
      helper = new Helper(sink);
    }
    helper.write(bytes, length);
  }

  Nar.Digest finish() {
    close();
    return sink.finish();
  }

  @Override
  public void close() {
    if (helper != null) {
      helper.finish();
      helper = null;
    }
  }

  /** Neither side waits longer than a few chunks take to hash, so neither heeds interrupts. */
  private static final class Helper {
    private final BlockingQueue<ByteBuffer> full = new ArrayBlockingQueue<>(CHUNKS);
    private final BlockingQueue<ByteBuffer> free = new ArrayBlockingQueue<>(CHUNKS);
    private final Thread thread;
    private ByteBuffer filling = ByteBuffer.allocate(CHUNK_BYTES);

    Helper(HashingSink sink) {
      for (int i = 1; i < CHUNKS; i++) {
        free.add(ByteBuffer.allocate(CHUNK_BYTES));
      }
      thread = Thread.ofPlatform().name("graupel-hash").daemon().start(() -> drainInto(sink));
    }

    void write(byte[] bytes, int length) {
      for (int done = 0; done < length; ) {
        int count = Math.min(length - done, filling.remaining());
        filling.put(bytes, done, count);
        done += count;
        if (!filling.hasRemaining()) {
          full.add(filling);
          filling = Uninterruptibles.takeUninterruptibly(free);
        }
      }
    }

    /** A chunk that is not full is the last. */
    void finish() {
      full.add(filling);
      Uninterruptibles.joinUninterruptibly(thread);
    }

    private void drainInto(HashingSink sink) {
      for (boolean more = true; more; ) {
        ByteBuffer chunk = Uninterruptibles.takeUninterruptibly(full);
        sink.write(chunk.array(), chunk.arrayOffset(), chunk.position());
        more = !chunk.hasRemaining();
        free.add(chunk.clear());
      }
    }
  }
}
