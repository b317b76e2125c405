package org.graupel.fetchers.archive;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import org.graupel.store.internal.util.AbstractBulkInputStream;

/** A view of the next bytes of a stream. Closing it leaves that stream open. */
final class LimitedInput extends AbstractBulkInputStream {
  private final InputStream in;
  private final boolean exact;
  private long left;

  /** With {@code exact}, an early end of the stream throws {@link EOFException}. */
  LimitedInput(InputStream in, long length, boolean exact) {
    this.in = in;
    this.left = length;
    this.exact = exact;
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    if (left == 0) {
      return -1;
    }
    int count = in.read(bytes, offset, (int) Math.min(length, left));
    if (count < 0 && exact) {
      throw new EOFException();
    }
    left -= Math.max(0, count);
    return count;
  }

  /** Reads to the end. Seeking would not notice a truncated file. */
  void drain() throws IOException {
    byte[] buffer = new byte[(int) Math.min(left, 1 << 16)];
    while (read(buffer, 0, buffer.length) >= 0) {
      if (Thread.currentThread().isInterrupted()) {
        throw new InterruptedIOException("interrupted");
      }
    }
  }
}
