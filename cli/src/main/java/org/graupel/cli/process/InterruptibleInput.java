package org.graupel.cli.process;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;

/** Reads on a helper thread, since a blocking read of a pipe or terminal ignores interrupts. */
final class InterruptibleInput extends InputStream {
  private final InputStream source;

  InterruptibleInput(InputStream source) {
    this.source = source;
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
  }

  @Override
  public int read(byte[] buffer, int offset, int length) throws IOException {
    if (!Thread.currentThread().isInterrupted() && source.available() > 0) {
      return source.read(buffer, offset, length);
    }
    FutureTask<Integer> reading = new FutureTask<>(() -> source.read(buffer, offset, length));
    Thread.ofPlatform().daemon().name("graupel-input").start(reading);
    try {
      return reading.get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CommandException(SignalHandler.MESSAGE, e);
    } catch (ExecutionException e) {
      throw new IOException(requireNonNull(e.getCause()).getMessage(), e);
    }
  }
}
