package org.graupel.store.internal.http;

import java.io.EOFException;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A body of HTTP/1.1: of a stated length, in chunks, or up to the end of the connection. */
final class PlainBody extends Payload {
  private final PlainClient.Line line;
  private final boolean chunked;
  private final boolean keepsAlive;
  private final long total;
  private final Duration patience;
  private final String url;
  private final Http.Listener listener;

  /** Of the body, or of its current chunk. */
  private long left;

  private long received;
  private boolean ended;
  private boolean quiet;
  private boolean closed;
  private @Nullable String fault;

  PlainBody(PlainClient.Head head, Duration patience, String url, Http.Listener listener) {
    this.line = head.line();
    this.patience = patience;
    this.url = url;
    this.listener = listener;
    boolean empty = head.status() == 204 || head.status() == 304;
    chunked = !empty && header(head, "transfer-encoding").endsWith("chunked");
    total = empty ? 0 : chunked ? -1 : number(header(head, "content-length"), 10);
    keepsAlive = (chunked || total >= 0) && !header(head, "connection").contains("close");
    left = chunked ? 0 : total < 0 ? Long.MAX_VALUE : total;
    ended = total == 0;
  }

  private static String header(PlainClient.Head head, String name) {
    return head.headers().firstValue(name).orElse("").toLowerCase(Locale.ROOT);
  }

  /** Negative if it is none. */
  static long number(String text, int radix) {
    try {
      return text.isEmpty() ? -1 : Long.parseLong(text, radix);
    } catch (NumberFormatException e) {
      return -1;
    }
  }

  @Override
  @Nullable String fault() {
    return fault;
  }

  @Override
  void discard() {
    quiet = true;
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    if (fault != null || (closed && !ended)) {
      throw new IOException(fault != null ? fault : "the stream is closed");
    }
    try {
      return length == 0 ? 0 : receive(bytes, offset, length);
    } catch (IOException e) {
      fault =
          e instanceof SocketTimeoutException
              ? "the server sent nothing for " + patience.toSeconds() + " seconds"
              : "the connection broke after " + received + " bytes";
      throw new IOException(fault, e);
    }
  }

  private int receive(byte[] bytes, int offset, int length) throws IOException {
    if (!ended && left == 0) {
      startChunk();
    }
    int count = ended ? -1 : line.in.read(bytes, offset, (int) Math.min(length, left));
    if (count < 0) {
      if (!ended && (chunked || total >= 0)) {
        throw new EOFException();
      }
      ended = true;
      return -1;
    }
    left -= count;
    received += count;
    ended = received == total;
    if (!quiet) {
      listener.progress(url, received, total, false);
    }
    return count;
  }

  private void startChunk() throws IOException {
    if (received > 0 && !line.readLine().isEmpty()) {
      throw new IOException("a chunk is too long");
    }
    String size = line.readLine() + ";";
    left = number(size.substring(0, size.indexOf(';')).strip(), 16);
    if (left < 0) {
      throw new IOException("a chunk has no size");
    }
    while (left == 0 && !ended) {
      // Trailers, up to an empty line.
      ended = line.readLine().isEmpty();
    }
  }

  @Override
  public void close() {
    if (closed) {
      return;
    }
    closed = true;
    boolean tell = !quiet;
    quiet = true;
    try {
      // A short rest that has arrived is read, so that the connection can serve again.
      for (int i = 0; i < 4 && fault == null && !ended && line.in.available() > 0; i++) {
        receive(new byte[4096], 0, 4096);
      }
    } catch (IOException e) {
      // Then it does not serve again.
    }
    line.release(ended && keepsAlive);
    if (tell) {
      listener.progress(url, received, total, true);
    }
  }
}
