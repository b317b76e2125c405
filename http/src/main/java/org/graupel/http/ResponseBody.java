package org.graupel.http;

import static java.util.Objects.requireNonNull;

import java.io.EOFException;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.graupel.store.internal.util.AbstractBulkInputStream;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of a successful response. If the connection breaks and the server takes ranges, the
 * stream continues over a new one, unnoticed by its reader. Not thread-safe.
 */
final class ResponseBody extends AbstractBulkInputStream {
  /** Asks for the same resource again, with more headers. */
  @FunctionalInterface
  interface Reopener {
    Requester.Response open(Map<String, String> headers)
        throws AttemptFailure, InterruptedException;
  }

  private final Exchange.Head head;
  private final Reopener reopener;
  private final Retries retries;
  private final String url;
  private final FileTransfer.Listener listener;
  private final long bytesPerSecond;
  private final long startNanos = System.nanoTime();
  private Exchange exchange;
  private long position;
  private boolean closed;
  private @Nullable AttemptFailure failure;

  /** A {@code bytesPerSecond} of zero sets no limit. */
  ResponseBody(
      Requester.Response response,
      Reopener reopener,
      Retries retries,
      String url,
      FileTransfer.Listener listener,
      long bytesPerSecond) {
    this.head = response.head();
    this.exchange = response.exchange();
    this.reopener = reopener;
    this.retries = retries;
    this.url = url;
    this.listener = listener;
    this.bytesPerSecond = bytesPerSecond;
  }

  /**
   * Why the transfer broke, or null. It is kept here because a reader may have wrapped the
   * exception.
   */
  @Nullable AttemptFailure failure() {
    return failure;
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    try {
      while (failure == null) {
        try {
          return length == 0 ? 0 : counted(exchange.read(bytes, offset, length));
        } catch (IOException e) {
          resumeAfter(
              AttemptFailure.of(
                  AttemptFailure.Kind.TRANSIENT,
                  (e instanceof SocketTimeoutException
                          ? "the server stopped sending after "
                          : "the connection broke after ")
                      + position
                      + " bytes"));
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      failure = AttemptFailure.of(AttemptFailure.Kind.PERMANENT, "interrupted");
    }
    throw new IOException(requireNonNull(failure).getMessage());
  }

  private int counted(int count) throws IOException, InterruptedException {
    if (count < 0 && position < head.length()) {
      throw new EOFException();
    } else if (count > 0) {
      // Readers take a few KiB at a time, so report progress only every 64 KiB.
      if ((position + count) >> 16 != position >> 16 || position == 0) {
        listener.progress(url, position + count, head.length(), false);
      }
      position += count;
      if (bytesPerSecond > 0) {
        long due = startNanos + (long) (position * 1e9 / (double) bytesPerSecond);
        TimeUnit.NANOSECONDS.sleep(due - System.nanoTime());
      }
    }
    return count;
  }

  /** Continues on a new connection, or else sets {@link #failure}. */
  private void resumeAfter(AttemptFailure broken) throws InterruptedException {
    if (Thread.interrupted()) {
      throw new InterruptedException();
    }
    exchange.close();
    AttemptFailure last = broken;
    while (isResumable() && retries.allowsAnotherAfter(last)) {
      retries.pauseAfter(last, position);
      try {
        Requester.Response rest = reopener.open(Map.of("Range", "bytes=" + position + "-"));
        exchange = rest.exchange();
        if (!continuesHere(rest.head())) {
          failure =
              AttemptFailure.of(
                  AttemptFailure.Kind.TRANSIENT, "the server did not resume the same file");
        }
        return;
      } catch (AttemptFailure e) {
        last = e;
      }
    }
    failure = last;
  }

  /** A server that compresses as it sends may not produce the same bytes twice. */
  private boolean isResumable() {
    return position > 0
        && head.header("accept-ranges").equalsIgnoreCase("bytes")
        && ContentEncoding.isIdentity(head.header("content-encoding"));
  }

  private boolean continuesHere(Exchange.Head rest) {
    String range = rest.header("content-range");
    return rest.status() == 206
        && range.startsWith("bytes " + position + "-")
        && (head.length() < 0 || range.endsWith("/" + head.length()) || range.endsWith("/*"))
        && (rest.header("etag").isEmpty() || rest.header("etag").equals(head.header("etag")))
        && ContentEncoding.isIdentity(rest.header("content-encoding"));
  }

  @Override
  public void close() {
    if (!closed) {
      closed = true;
      exchange.close();
      listener.progress(url, position, head.length(), true);
    }
  }
}
