package org.graupel.store.internal.copy;

import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.util.function.Consumer;
import org.graupel.store.BuildEvent;
import org.graupel.store.PathInfo;
import org.graupel.store.StoreException;
import org.graupel.store.internal.util.AbstractBulkInputStream;

/** Reports how much of a NAR has passed, and stops one that goes on far beyond its size. */
public final class ProgressStream extends AbstractBulkInputStream {
  private static final long STEP = 1 << 18;

  /** A NAR that is slightly too long is read to its end, so that the error can give its hash. */
  private static final long SLACK = 1 << 20;

  private final InputStream in;
  private final PathInfo info;
  private final Consumer<BuildEvent> events;
  private long passed;
  private long reported;

  public ProgressStream(InputStream in, PathInfo info, Consumer<BuildEvent> events) {
    this.in = in;
    this.info = info;
    this.events = events;
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    if (Thread.currentThread().isInterrupted()) {
      throw new InterruptedIOException("interrupted");
    }
    int count = in.read(bytes, offset, length);
    passed += Math.max(count, 0);
    if (passed - SLACK > info.narSize()) {
      throw new StoreException(
          "the NAR of '"
              + info.path()
              + "' is longer than the "
              + info.narSize()
              + " bytes stated");
    } else if (count > 0 && (passed - reported >= STEP || passed == info.narSize())) {
      reported = passed;
      events.accept(new BuildEvent.CopyProgress(info.path(), passed, info.narSize()));
    }
    return count;
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
