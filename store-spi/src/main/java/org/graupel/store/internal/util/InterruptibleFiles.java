package org.graupel.store.internal.util;

import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.ReadableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;

/** Reads files that may block or never end, such as FIFOs and devices, until an interrupt. */
public final class InterruptibleFiles {
  private static final int TYPE_MASK = 0xf000;
  private static final int FIFO = 0x1000;
  private static final Duration OPENER_PATIENCE = Duration.ofSeconds(1);

  private InterruptibleFiles() {}

  /** Opening and reading throw an {@link IOException} if the thread is interrupted. */
  public static InputStream open(Path file) throws IOException {
    ReadableByteChannel channel =
        Files.readAttributes(file, BasicFileAttributes.class).isOther()
            ? openOnAnotherThread(file)
            : Files.newByteChannel(file);
    return new AbstractBulkInputStream() {
      @Override
      public int read(byte[] bytes, int offset, int length) throws IOException {
        if (Thread.currentThread().isInterrupted()) {
          throw new InterruptedIOException("interrupted");
        }
        return channel.read(ByteBuffer.wrap(bytes, offset, length));
      }

      @Override
      public void close() throws IOException {
        channel.close();
      }
    };
  }

  /** Opening a FIFO waits for a writer, and no interrupt ends that system call. */
  private static ReadableByteChannel openOnAnotherThread(Path file) throws IOException {
    CompletableFuture<ReadableByteChannel> opened = new CompletableFuture<>();
    Thread opener =
        Thread.ofPlatform()
            .name("graupel-open")
            .daemon()
            .start(
                () -> {
                  try {
                    ReadableByteChannel channel = Files.newByteChannel(file);
                    if (!opened.complete(channel)) {
                      channel.close();
                    }
                  } catch (IOException | RuntimeException e) {
                    opened.completeExceptionally(e);
                  }
                });
    try {
      return opened.get();
    } catch (ExecutionException e) {
      throw e.getCause() instanceof IOException cause ? cause : new IOException(e.getCause());
    } catch (InterruptedException e) {
      try {
        if (opened.cancel(false)) {
          release(opener, file);
        } else if (!opened.isCompletedExceptionally()) {
          opened.join().close();
        }
      } finally {
        Thread.currentThread().interrupt();
      }
      throw new InterruptedIOException("interrupted");
    }
  }

  /** Stands in as the FIFO's writer for a moment. Opening both ends at once does not block. */
  private static void release(Thread opener, Path file) throws IOException {
    if (file.getFileSystem().supportedFileAttributeViews().contains("unix")
        && ((Integer) Files.getAttribute(file, "unix:mode") & TYPE_MASK) == FIFO
        && Files.isWritable(file)) {
      try (ReadableByteChannel _ = Files.newByteChannel(file, READ, WRITE)) {
        opener.join(OPENER_PATIENCE);
      } catch (InterruptedException e) {
        // The caller restores the interrupt.
      }
    }
  }
}
