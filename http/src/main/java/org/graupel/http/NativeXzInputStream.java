package org.graupel.http;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.io.IOException;
import java.io.InputStream;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import org.graupel.store.internal.util.AbstractBulkInputStream;
import org.graupel.store.internal.util.NativeLibrary;
import org.jspecify.annotations.Nullable;

/** Decompresses xz with the host's liblzma, which needs no warming up. For one thread only. */
final class NativeXzInputStream extends AbstractBulkInputStream {
  private static final @Nullable Functions LZMA = Functions.find();
  private static final int BUFFER = 1 << 15;

  // The size of lzma_stream, and where its fields lie.
  private static final int STREAM_SIZE = 136;
  private static final int NEXT_IN = 0;
  private static final int AVAIL_IN = 8;
  private static final int NEXT_OUT = 24;
  private static final int AVAIL_OUT = 32;

  // Constants of lzma.h.
  private static final int CONCATENATED = 8;
  private static final int RUN = 0;
  private static final int FINISH = 3;
  private static final int OK = 0;
  private static final int STREAM_END = 1;
  private static final int MEMLIMIT_ERROR = 6;

  private record Functions(MemorySegment start, MemorySegment code, MemorySegment end) {
    static @Nullable Functions find() {
      NativeLibrary library = NativeLibrary.find("liblzma.so.5");
      return library == null
          ? null
          : new Functions(
              library.function("lzma_stream_decoder"),
              library.function("lzma_code"),
              library.function("lzma_end"));
    }
  }

  private final Functions lzma;
  private final InputStream in;
  private final Arena arena = Arena.ofConfined();
  private final MemorySegment stream = arena.allocate(STREAM_SIZE, Long.BYTES);
  private final MemorySegment input = arena.allocate(BUFFER);
  private final MemorySegment output = arena.allocate(BUFFER);
  private final byte[] buffer = new byte[BUFFER];
  private boolean inputEnded;
  private boolean ended;
  private boolean closed;

  /** Whether the decoder may have more to give before it needs input. */
  private boolean full;

  private NativeXzInputStream(Functions lzma, InputStream in) {
    this.lzma = lzma;
    this.in = in;
  }

  /** Null if the host cannot do it. */
  static @Nullable InputStream open(InputStream in, long memoryLimit) throws IOException {
    if (LZMA == null) {
      return null;
    }
    NativeXzInputStream xz = new NativeXzInputStream(LZMA, in);
    if ((int) NativeLibrary.call(LZMA.start(), xz.stream.address(), memoryLimit, CONCATENATED)
        != OK) {
      xz.close();
      throw new IOException("there is no memory to decompress xz");
    }
    return xz;
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    if (closed) {
      throw new IOException("the stream is closed");
    }
    int room = Math.min(length, BUFFER);
    int count = 0;
    while (count == 0 && room > 0 && !ended) {
      if (!full && !inputEnded && stream.get(JAVA_LONG, AVAIL_IN) == 0) {
        refill();
      }
      stream.set(JAVA_LONG, NEXT_OUT, output.address());
      stream.set(JAVA_LONG, AVAIL_OUT, room);
      int status =
          (int) NativeLibrary.call(lzma.code(), stream.address(), inputEnded ? FINISH : RUN);
      if (status != OK && status != STREAM_END) {
        throw new IOException(
            status == MEMLIMIT_ERROR
                ? "the xz data needs too much memory"
                : "the xz data is corrupt or cut short");
      }
      ended = status == STREAM_END;
      count = room - (int) stream.get(JAVA_LONG, AVAIL_OUT);
      full = count == room;
    }
    MemorySegment.copy(output, JAVA_BYTE, 0, bytes, offset, count);
    return count == 0 && room > 0 ? -1 : count;
  }

  private void refill() throws IOException {
    int count = in.read(buffer);
    inputEnded = count < 0;
    if (count > 0) {
      MemorySegment.copy(buffer, 0, input, JAVA_BYTE, 0, count);
      stream.set(JAVA_LONG, NEXT_IN, input.address());
      stream.set(JAVA_LONG, AVAIL_IN, count);
    }
  }

  @Override
  public void close() throws IOException {
    if (!closed) {
      closed = true;
      try (in;
          arena) {
        NativeLibrary.call(lzma.end(), stream.address());
      }
    }
  }
}
