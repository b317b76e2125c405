package org.graupel.store.remote.daemon;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.internal.protocol.ProtocolReader;
import org.graupel.store.internal.protocol.ProtocolWriter;
import org.graupel.store.internal.protocol.WorkerOp;
import org.graupel.store.internal.protocol.WorkerProtocol;
import org.graupel.store.remote.daemon.transport.Transport;

/**
 * One connection to a daemon, after the handshake. Not thread-safe, except that any thread may
 * close it.
 */
final class DaemonConnection extends ProtocolReader {
  /** Receives the daemon's log messages and activities. Numeric fields are passed as text. */
  interface Listener {
    void message(String text);

    default void started(long activity, long type, List<String> fields) {}

    default void result(long activity, long type, List<String> fields) {}
  }

  final Transport.Channel link;

  private final ProtocolWriter out;

  private final Listener usual;
  private int version;
  private String nixVersion = "";
  private boolean trusted;

  DaemonConnection(Transport.Channel link, StoreDirectory directory, Listener usual) {
    super(new BufferedInputStream(link.in(), 1 << 16), directory);
    this.link = link;
    this.usual = usual;

    out = new ProtocolWriter(new BufferedOutputStream(link.out(), 1 << 16), directory);
  }

  void greet() throws IOException {
    out.number(WorkerProtocol.CLIENT_MAGIC).number(1 << 8 | WorkerProtocol.VERSION).out().flush();
    if (number() != WorkerProtocol.DAEMON_MAGIC) {
      throw new IOException(
          "what answered is not a Nix daemon; does a login script print something?");
    }
    version = WorkerProtocol.agree(number());
    // Send two obsolete fields. The daemon answers with its version of Nix.
    out.number(0).number(0).out().flush();
    nixVersion = text();
    trusted = version >= WorkerProtocol.TELLS_TRUST && number() == 1;
    await();
  }

  String nixVersion() {
    return nixVersion;
  }

  int version() {
    return version;
  }

  boolean isTrusted() {
    return trusted;
  }

  /** Starts a request, whose arguments follow. */
  ProtocolWriter ask(WorkerOp operation) throws IOException {
    return out.number(operation.code);
  }

  /** Sends the request, and waits until its result can be read. */
  DaemonConnection await() throws IOException {
    return await(usual);
  }

  DaemonConnection await(Listener listener) throws IOException {
    out.out().flush();
    while (true) {
      long kind = number();
      switch ((int) kind) {
        case WorkerProtocol.LAST -> {
          return this;
        }
        case WorkerProtocol.ERROR -> throw error();
        case WorkerProtocol.MESSAGE -> listener.message(message());
        case WorkerProtocol.START_ACTIVITY -> {
          long activity = number();
          skip(1);
          long type = number();
          text();
          listener.started(activity, type, fields());
          skip(1);
        }
        case WorkerProtocol.STOP_ACTIVITY -> skip(1);
        case WorkerProtocol.ACTIVITY_RESULT -> listener.result(number(), number(), fields());
        default -> throw new IOException("it sent the unknown message " + Long.toHexString(kind));
      }
    }
  }

  StoreException error() throws IOException {
    // Skip the error's type, level and name. The daemon never sends source positions.
    text();
    skip(1);
    text();
    StringBuilder text = new StringBuilder(message());
    skip(1);
    for (long traces = number(); traces != 0; traces--) {
      skip(1);
      text.append("\n… ").append(message());
    }
    return new StoreException(text.toString());
  }

  private List<String> fields() throws IOException {
    List<String> fields = new ArrayList<>();
    for (long left = number(); left != 0; left--) {
      fields.add(number() == 0 ? Long.toString(number()) : text());
    }
    return fields;
  }
}
