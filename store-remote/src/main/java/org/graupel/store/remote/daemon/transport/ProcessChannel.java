package org.graupel.store.remote.daemon.transport;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.Pipe;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The standard streams of a child process. They are copied through NIO channels, because reads on a
 * {@link Process}'s own streams ignore interrupts.
 */
final class ProcessChannel implements Transport.Channel {
  private static final int MAX_WORDS = 2000;
  private static final Duration FAREWELL = Duration.ofSeconds(2);

  private interface Pump {
    void run() throws IOException;
  }

  private final Process process;
  private final @Nullable Path ownFile;
  private final InputStream in;
  private final OutputStream out;
  private final StringBuilder errors = new StringBuilder();
  private final List<Thread> threads = new ArrayList<>();
  private volatile Consumer<byte[]> errorListener = _ -> {};

  /** {@code ownFile} is deleted when this channel closes. */
  ProcessChannel(Process process, @Nullable Path ownFile) throws IOException {
    this.process = process;
    this.ownFile = ownFile;
    Pipe down = Pipe.open();
    Pipe up = Pipe.open();
    in = Channels.newInputStream(down.source());
    out = Channels.newOutputStream(up.sink());
    start(() -> forward(process.getInputStream(), Channels.newOutputStream(down.sink())));
    start(() -> forward(Channels.newInputStream(up.source()), process.getOutputStream()));
    start(this::listen);
  }

  private void start(Pump pump) {
    Runnable task =
        () -> {
          try {
            pump.run();
          } catch (IOException e) {
            // The streams are closed by now, so their users see the failure.
          }
        };
    threads.add(Thread.ofPlatform().name("graupel-ssh").daemon().start(task));
  }

  private static void forward(InputStream from, OutputStream to) throws IOException {
    try (from;
        to) {
      byte[] buffer = new byte[1 << 16];
      for (int count; (count = from.read(buffer)) >= 0; ) {
        to.write(buffer, 0, count);
        to.flush();
      }
    }
  }

  private void listen() throws IOException {
    try (InputStream from = process.getErrorStream()) {
      byte[] buffer = new byte[MAX_WORDS];
      for (int count; (count = from.read(buffer)) >= 0; ) {
        errorListener.accept(Arrays.copyOf(buffer, count));
        synchronized (errors) {
          errors.append(new String(buffer, 0, count, UTF_8));
          errors.delete(0, Math.max(0, errors.length() - MAX_WORDS));
        }
      }
    }
  }

  @Override
  public void onErrorOutput(Consumer<byte[]> listener) {
    errorListener = listener;
  }

  @Override
  public InputStream in() {
    return in;
  }

  @Override
  public OutputStream out() {
    return out;
  }

  @Override
  public String failureDetails() {
    try {
      threads.getLast().join(FAREWELL);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    synchronized (errors) {
      return errors.toString().strip();
    }
  }

  @Override
  public void close(boolean gently) {
    boolean interrupted = Thread.interrupted();
    try {
      out.close();
      in.close();
      if (!gently || !process.waitFor(FAREWELL)) {
        // Process.destroy would close stderr, which we still need for the error message.
        process.toHandle().destroy();
      }
      for (Thread thread : threads) {
        thread.join(FAREWELL);
      }
    } catch (InterruptedException e) {
      interrupted = true;
    } catch (IOException e) {
      // It is killed below.
    } finally {
      process.destroyForcibly();
      if (ownFile != null) {
        var _ = ownFile.toFile().delete();
      }
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
