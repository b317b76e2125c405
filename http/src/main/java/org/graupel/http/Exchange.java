package org.graupel.http;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.http.HttpHeaders;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import org.apache.hc.core5.concurrent.FutureCallback;
import org.apache.hc.core5.http.EntityDetails;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpResponse;
import org.apache.hc.core5.http.nio.AsyncResponseConsumer;
import org.apache.hc.core5.http.nio.CapacityChannel;
import org.apache.hc.core5.http.protocol.HttpContext;
import org.apache.hc.core5.http.protocol.HttpCoreContext;
import org.graupel.store.internal.util.AbstractBulkInputStream;
import org.jspecify.annotations.Nullable;

/**
 * One request and its response. The client's I/O thread fills a bounded queue, from which one
 * thread reads the body. Waiting can be interrupted.
 */
final class Exchange extends AbstractBulkInputStream {
  /** How many bytes the server may send ahead of the reader. */
  static final int WINDOW = 1 << 20;

  /** The start of a response. The length is negative if it is not known. */
  record Head(int status, HttpHeaders headers, long length) {
    String header(String name) {
      return headers.firstValue(name).orElse("");
    }
  }

  private final Consumer<Exchange> onClose;
  private final Deque<ByteBuffer> chunks = new ArrayDeque<>();
  private @Nullable Future<?> request;
  private @Nullable Head head;
  private @Nullable CapacityChannel paused;
  private @Nullable IOException failure;
  private long queued;
  private long received;
  private boolean ended;
  private boolean refusedTunnel;

  Exchange(Consumer<Exchange> onClose) {
    this.onClose = onClose;
  }

  synchronized void startedAs(Future<?> started) {
    request = started;
  }

  synchronized Head awaitHead() throws IOException, InterruptedException {
    while (head == null) {
      if (failure != null) {
        throw failure;
      }
      wait();
    }
    return head;
  }

  /** Whether the response is a proxy's answer to {@code CONNECT}, and not the server's. */
  synchronized boolean isRefusedTunnel() {
    return refusedTunnel;
  }

  /** What arrived before a failure is read first, so that a download can resume after it. */
  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    int count;
    CapacityChannel resumed = null;
    synchronized (this) {
      ByteBuffer chunk = awaitChunk();
      if (chunk == null) {
        return -1;
      }
      count = Math.min(length, chunk.remaining());
      chunk.get(bytes, offset, count);
      if (!chunk.hasRemaining()) {
        chunks.remove();
      }
      queued -= count;
      if (queued < WINDOW / 2 && !ended && failure == null) {
        resumed = paused;
        paused = null;
      }
    }
    if (resumed != null) {
      resumed.update(WINDOW);
    }
    return count;
  }

  private synchronized @Nullable ByteBuffer awaitChunk() throws IOException {
    try {
      while (chunks.isEmpty() && !ended) {
        if (failure != null) {
          throw failure;
        }
        wait();
      }
      return chunks.peek();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted");
    }
  }

  synchronized void fail(Exception cause) {
    if (failure == null) {
      failure = cause instanceof IOException io ? io : new IOException(cause.getMessage(), cause);
    }
    notifyAll();
  }

  /**
   * Cancelling closes the connection, so an exchange whose body has fully arrived is left to
   * finish.
   */
  @Override
  public void close() {
    Future<?> unfinished;
    synchronized (this) {
      unfinished = ended || (head != null && head.length() == received) ? null : request;
    }
    if (unfinished != null) {
      unfinished.cancel(true);
    }
    onClose.accept(this);
  }

  /** Hears of failures that come before any response. */
  FutureCallback<Boolean> callback() {
    return new FutureCallback<>() {
      @Override
      public void completed(Boolean result) {
        synchronized (Exchange.this) {
          if (head == null) {
            fail(new IOException("the server sent no response"));
          }
          ended = head != null;
          Exchange.this.notifyAll();
        }
      }

      @Override
      public void failed(Exception cause) {
        fail(cause);
      }

      @Override
      public void cancelled() {
        fail(new IOException("the request was cancelled"));
      }
    };
  }

  AsyncResponseConsumer<Boolean> consumer() {
    return new ResponseConsumer();
  }

  private final class ResponseConsumer implements AsyncResponseConsumer<Boolean> {
    private @Nullable FutureCallback<Boolean> result;

    @Override
    public void consumeResponse(
        HttpResponse response,
        @Nullable EntityDetails entity,
        HttpContext context,
        FutureCallback<Boolean> callback) {
      Map<String, List<String>> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
      for (Header header : response.getHeaders()) {
        if (!header.getName().isBlank()) {
          headers
              .computeIfAbsent(header.getName().trim(), _ -> new ArrayList<>())
              .add(Objects.requireNonNullElse(header.getValue(), ""));
        }
      }
      result = callback;
      synchronized (Exchange.this) {
        refusedTunnel =
            context instanceof HttpCoreContext known
                && known.getRequest() != null
                && known.getRequest().getMethod().equals("CONNECT");
        long length = entity == null ? 0 : entity.getContentLength();
        head = new Head(response.getCode(), HttpHeaders.of(headers, (_, _) -> true), length);
        Exchange.this.notifyAll();
      }
      if (entity == null) {
        streamEnd(List.of());
      }
    }

    @Override
    public void updateCapacity(CapacityChannel channel) throws IOException {
      synchronized (Exchange.this) {
        if (queued >= WINDOW / 2) {
          paused = channel;
          return;
        }
      }
      channel.update(WINDOW);
    }

    @Override
    public void consume(ByteBuffer data) {
      ByteBuffer copy = ByteBuffer.allocate(data.remaining()).put(data).flip();
      synchronized (Exchange.this) {
        if (copy.hasRemaining()) {
          chunks.add(copy);
          queued += copy.remaining();
          received += copy.remaining();
          Exchange.this.notifyAll();
        }
      }
    }

    @Override
    public void streamEnd(@Nullable List<? extends Header> trailers) {
      requireNonNull(result).completed(true);
    }

    @Override
    public void informationResponse(HttpResponse response, HttpContext context) {}

    @Override
    public void failed(Exception cause) {
      fail(cause);
    }

    @Override
    public void releaseResources() {}
  }
}
