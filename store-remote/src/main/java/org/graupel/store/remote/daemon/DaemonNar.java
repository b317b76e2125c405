package org.graupel.store.remote.daemon;

import java.io.IOException;

/** A NAR that holds one of the pool's connections until it is closed. */
final class DaemonNar extends DelimitedNar {
  private final ConnectionPool pool;
  private final DaemonConnection daemon;
  private boolean closed;

  DaemonNar(ConnectionPool pool, DaemonConnection daemon) {
    super(daemon);
    this.pool = pool;
    this.daemon = daemon;
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    if (closed) {
      throw new IOException("the stream is closed");
    }
    try {
      return super.read(bytes, offset, length);
    } catch (IOException e) {
      throw pool.lost(daemon, e);
    }
  }

  @Override
  public void close() {
    if (!closed && hasEnded()) {
      pool.give(daemon);
    } else if (!closed) {
      pool.drop(daemon, false);
    }
    closed = true;
  }
}
