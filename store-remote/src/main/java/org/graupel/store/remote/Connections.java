package org.graupel.store.remote;

import java.io.EOFException;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.graupel.store.StoreContext;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.internal.IoErrors;
import org.graupel.store.internal.SettingValues;

/**
 * A store's connections to its daemon: one for each request under way, kept for reuse. Thread-safe.
 */
final class Connections implements AutoCloseable {
  private static final int MAX_IDLE = 8;

  @FunctionalInterface
  interface Exchange<T> {
    T run(Connection connection) throws IOException;
  }

  private final Transport transport;
  private final StoreDirectory directory;
  private final StoreContext context;
  private final Deque<Connection> idle = new ArrayDeque<>();
  private final Set<Connection> open = new HashSet<>();
  private boolean closed;

  Connections(Transport transport, StoreDirectory directory, StoreContext context) {
    this.transport = transport;
    this.directory = directory;
    this.context = context;
  }

  <T> T call(Exchange<T> exchange) {
    Connection connection = take();
    T result = run(connection, exchange);
    give(connection);
    return result;
  }

  /** A failure ends the connection, since the daemon may be in the middle of a sentence. */
  <T> T run(Connection connection, Exchange<T> exchange) {
    try {
      return exchange.run(connection);
    } catch (IOException e) {
      throw lost(connection, e);
    } catch (RuntimeException | Error e) {
      drop(connection, false);
      throw e;
    }
  }

  StoreException lost(Connection connection, IOException cause) {
    String words = connection.link.lastWords();
    drop(connection, false);
    // If the daemon has restarted, the others are dead too, and the next request starts afresh.
    dropIdle(false);
    String reason = cause instanceof EOFException ? "it hung up" : IoErrors.reason(cause);
    return new StoreException(
        "the connection to '"
            + transport.uri()
            + "' failed: "
            + (words.isEmpty() ? reason : reason + ": " + words),
        cause);
  }

  Connection take() {
    synchronized (this) {
      if (!idle.isEmpty()) {
        return idle.pop();
      }
    }
    return connect(Map.of());
  }

  /** A new connection, with some settings of its own. */
  Connection connect(Map<String, String> more) {
    Connection connection;
    try {
      connection = new Connection(transport.open(), directory, this::relay);
    } catch (IOException e) {
      throw StoreException.of("cannot connect to '" + transport.uri() + "'", e);
    }
    return run(
        connection,
        _ -> {
          synchronized (this) {
            open.add(connection);
            if (closed) {
              throw new StoreException("the store '" + transport.uri() + "' is closed");
            }
          }
          connection.greet();
          // As in Nix, another machine keeps its own settings.
          if (transport.isLocal() || !more.isEmpty()) {
            Map<String, String> settings =
                new HashMap<>(transport.isLocal() ? context.settings() : Map.of());
            settings.putAll(more);
            DaemonOptions.send(connection, new SettingValues(settings));
          }
          return connection;
        });
  }

  void relay(String message) {
    if (message.startsWith("warning: ") || message.startsWith("error:")) {
      context.warnings().accept(message.replaceFirst("^warning: ", ""));
    }
  }

  void give(Connection connection) {
    synchronized (this) {
      if (!closed && idle.size() < MAX_IDLE) {
        idle.push(connection);
        return;
      }
    }
    drop(connection, true);
  }

  void drop(Connection connection, boolean gently) {
    synchronized (this) {
      if (!open.remove(connection)) {
        return;
      }
    }
    connection.link.close(gently);
  }

  /** A daemon keeps whatever a connection has added or built for as long as that lasts. */
  void dropIdle(boolean gently) {
    List<Connection> dropped;
    synchronized (this) {
      dropped = List.copyOf(idle);
      idle.clear();
    }
    dropped.forEach(connection -> drop(connection, gently));
  }

  @Override
  public void close() {
    List<Connection> all;
    synchronized (this) {
      closed = true;
      all = List.copyOf(open);
    }
    dropIdle(true);
    all.forEach(connection -> drop(connection, false));
  }
}
