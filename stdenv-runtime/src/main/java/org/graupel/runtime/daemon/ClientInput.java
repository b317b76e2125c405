package org.graupel.runtime.daemon;

import static java.util.Objects.requireNonNull;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import org.graupel.store.internal.util.AbstractBulkInputStream;
import org.jspecify.annotations.Nullable;

/** What a client sends. It can notice that the client has gone while nobody is reading. */
final class ClientInput extends AbstractBulkInputStream {
  private final InputStream in;
  private @Nullable CompletableFuture<Integer> ahead;

  ClientInput(InputStream in) {
    this.in = new BufferedInputStream(in, 1 << 16);
  }

  /** Waits for a build, and cancels it if the client hangs up first. */
  <T> T await(CompletableFuture<T> work) throws IOException, InterruptedException {
    var _ =
        readAhead()
            .thenAccept(
                first -> {
                  if (first < 0) {
                    work.cancel(true);
                  }
                });
    try {
      return work.get();
    } catch (CancellationException e) {
      throw new EOFException("the client hung up during a build");
    } catch (ExecutionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
    } finally {
      work.cancel(true);
    }
  }

  /** Waits for the next request, and returns false if the client has hung up instead. */
  boolean hasMore() throws IOException {
    if (ahead == null) {
      ahead = CompletableFuture.completedFuture(in.read());
    }
    return peek(ahead) >= 0;
  }

  private CompletableFuture<Integer> readAhead() {
    if (ahead == null) {
      ahead =
          CompletableFuture.supplyAsync(
              () -> {
                try {
                  return in.read();
                } catch (IOException e) {
                  return -1;
                }
              },
              task -> Thread.ofPlatform().name("graupel-client").daemon().start(task));
    }
    return ahead;
  }

  private static int peek(CompletableFuture<Integer> first) throws IOException {
    try {
      return first.get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted");
    } catch (ExecutionException e) {
      throw new IOException(requireNonNull(e.getCause()).getMessage(), e);
    }
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    if (ahead == null || length == 0) {
      return in.read(bytes, offset, length);
    }
    int first = peek(ahead);
    ahead = null;
    bytes[offset] = (byte) first;
    return first < 0 ? -1 : 1;
  }
}
