package org.graupel.store.internal.http;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The body of a reply. Unlike the JDK's own stream, it gives up on a server that has stalled. */
final class Body extends Payload {
  /** Reading a short body to its end keeps the connection for the next request. */
  private static final int WORTH_DRAINING = 1 << 16;

  private sealed interface Signal {}

  private record Data(List<ByteBuffer> buffers) implements Signal {}

  private record End(@Nullable Throwable failure) implements Signal {}

  private final BlockingQueue<Signal> signals = new LinkedBlockingQueue<>();
  private final CompletableFuture<Flow.Subscription> subscription = new CompletableFuture<>();
  private final Deque<ByteBuffer> ready = new ArrayDeque<>();
  private final Duration patience;
  private final long total;
  private final String url;
  private final Http.Listener listener;
  private long received;
  private boolean ended;
  private boolean quiet;
  private @Nullable String fault;

  Body(
      Flow.Publisher<List<ByteBuffer>> publisher,
      Duration patience,
      long total,
      String url,
      Http.Listener listener) {
    this.patience = patience;
    this.total = total;
    this.url = url;
    this.listener = listener;
    publisher.subscribe(
        new Flow.Subscriber<>() {
          @Override
          public void onSubscribe(Flow.Subscription given) {
            subscription.complete(given);
            given.request(4);
          }

          @Override
          public void onNext(List<ByteBuffer> buffers) {
            signals.add(new Data(buffers));
          }

          @Override
          public void onError(Throwable failure) {
            signals.add(new End(failure));
          }

          @Override
          public void onComplete() {
            signals.add(new End(null));
          }
        });
  }

  @Override
  @Nullable String fault() {
    return fault;
  }

  @Override
  void discard() {
    quiet = true;
    try {
      if (total >= 0 && total <= WORTH_DRAINING) {
        transferTo(OutputStream.nullOutputStream());
      }
    } catch (IOException e) {
      // The status has said all that matters.
    }
  }

  @Override
  public int read() throws IOException {
    ByteBuffer buffer = next();
    return buffer == null ? -1 : buffer.get() & 0xff;
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    if (length == 0) {
      return 0;
    }
    ByteBuffer buffer = next();
    if (buffer == null) {
      return -1;
    }
    int count = Math.min(length, buffer.remaining());
    buffer.get(bytes, offset, count);
    return count;
  }

  private @Nullable ByteBuffer next() throws IOException {
    while (fault == null) {
      if (!ready.isEmpty() && !ready.element().hasRemaining()) {
        ready.remove();
      } else if (!ready.isEmpty() || ended) {
        return ready.peek();
      } else {
        await();
      }
    }
    throw new IOException(fault);
  }

  private void await() {
    try {
      switch (signals.poll(patience.toSeconds(), TimeUnit.SECONDS)) {
        case null -> fault = "the server sent nothing for " + patience.toSeconds() + " seconds";
        case Data(List<ByteBuffer> buffers) -> {
          buffers.forEach(buffer -> received += buffer.remaining());
          ready.addAll(buffers);
          subscription.join().request(1);
          if (!quiet) {
            listener.progress(url, received, total, false);
          }
        }
        case End(Throwable failure) -> {
          ended = true;
          fault = failure == null ? null : "the connection broke after " + received + " bytes";
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      fault = "interrupted";
    }
  }

  @Override
  public void close() {
    // Cancelling drops the connection, so wait for the end of a body that has arrived whole.
    while (!ended && fault == null && received == total) {
      await();
    }
    if (!ended) {
      var _ = subscription.thenAccept(Flow.Subscription::cancel);
      ended = true;
    }
    if (!quiet) {
      quiet = true;
      listener.progress(url, received, total, true);
    }
  }
}
