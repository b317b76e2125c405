package org.graupel.store.remote.daemon.transport;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;

/** A way to a Nix daemon. Thread-safe. */
public interface Transport {
  /** Streams to a daemon. Interrupting a thread that waits on them closes them. */
  interface Link {
    InputStream in();

    OutputStream out();

    /** Hangs up, and if asked waits a moment for the daemon to let go of its roots. */
    void close(boolean gently);

    /** What is known of why the link broke, if anything. */
    String lastWords();
  }

  /** Names the daemon in messages. */
  String uri();

  /** Whether the daemon shares this machine's files. */
  boolean isLocal();

  Link open() throws IOException;

  /** Called after all links are closed. */
  default void close() {}
}
