package org.graupel.store.remote.daemon.transport;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.function.Consumer;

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

    /** Passes what the peer writes to its standard error from now on to a listener. */
    default void onErrorOutput(Consumer<byte[]> listener) {}
  }

  /** Names the daemon in messages. */
  String uri();

  /** Whether the daemon runs on this machine. */
  boolean isLocal();

  /** Whether the daemon's store, and links to it, are at the same paths here. */
  default boolean sharesFiles() {
    return isLocal();
  }

  Channel open() throws IOException;

  /** Called after all channels are closed. */
  default void close() {}
}
