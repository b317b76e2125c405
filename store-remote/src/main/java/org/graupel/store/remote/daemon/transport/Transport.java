package org.graupel.store.remote.daemon.transport;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;

/** Opens channels to a Nix daemon. Thread-safe. */
public interface Transport {
  /** The two streams of one connection. Interrupting a thread that waits on them closes them. */
  interface Channel {
    InputStream in();

    OutputStream out();

    /**
     * Closes the streams. With {@code gently}, it waits briefly for the daemon to exit and release
     * its roots.
     */
    void close(boolean gently);

    /** Why the channel broke, such as the output of {@code ssh}, if that is known. */
    String failureDetails();
  }

  /** Names the daemon in messages. */
  String uri();

  /** Whether the daemon shares this machine's files. */
  boolean isLocal();

  Channel open() throws IOException;

  /** Called after all channels are closed. */
  default void close() {}
}
