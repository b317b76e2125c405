package org.graupel.store.remote.daemon;

import java.io.EOFException;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.locks.ReentrantLock;
import org.graupel.store.StoreContext;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.StoreUri;
import org.graupel.store.internal.settings.NixSettings;
import org.graupel.store.internal.util.IoErrors;
import org.graupel.store.remote.daemon.transport.Transport;

/**
 * The connections of one store to its daemon. Each request takes one, and returns it for reuse.
 * Over SSH each connection costs a login, so at most {@code max-connections} are open, by default
 * one. Thread-safe.
 */
final class ConnectionPool implements AutoCloseable {
  private static final int MAX_IDLE = 8;

  @FunctionalInterface
  interface Exchange<T> {
    T run(DaemonConnection connection) throws IOException;
  }

  private final Transport transport;
  private final StoreDirectory directory;
  private final StoreContext context;
  private final DaemonOptions options;
  private final Deque<DaemonConnection> idle = new ArrayDeque<>();
  private final Set<DaemonConnection> open = new HashSet<>();
  private final Map<DaemonConnection, Thread> borrowed = new HashMap<>();
  private final ConnectionLimit limit;
  private final boolean limitIsExplicit;

  /** One login at a time: each may prompt, and sshd refuses many at once. */
  private final ReentrantLock connecting = new ReentrantLock();

  /** The open sets of temporary roots that are held through pooled connections. */
  private final Set<Set<StorePath>> sharedRoots =
      Collections.newSetFromMap(new IdentityHashMap<>());

  /** Whether a connection that may have held some of {@link #sharedRoots} has ended. */
  private boolean rootsLost;

  private boolean closed;

  ConnectionPool(Transport transport, StoreUri uri, StoreContext context) {
    this.transport = transport;
    this.directory = uri.directory();
    this.context = context;
    this.options = new DaemonOptions(context);
    this.limitIsExplicit = uri.parameters().containsKey("max-connections");
    this.limit =
        new ConnectionLimit(
            new NixSettings(uri.parameters())
                .number("max-connections", transport.isLocal() ? Long.MAX_VALUE : 1));
  }

  <T> T call(Exchange<T> exchange) {
    return finish(take(), exchange);
  }

  /**
   * Makes a request that may take hours, such as a build. It counts against the limit only if
   * {@code max-connections} was set explicitly.
   */
  <T> T callLongRunning(Exchange<T> exchange) {
    DaemonConnection connection = take();
    if (!limitIsExplicit) {
      endTurn(connection);
    }
    return finish(connection, exchange);
  }

  private <T> T finish(DaemonConnection connection, Exchange<T> exchange) {
    T result = run(connection, exchange);
    give(connection);
    return result;
  }

  /** Whether connections are too costly for a set of temporary roots to get its own. */
  boolean areExpensive() {
    return limitIsExplicit || !transport.isLocal();
  }

  /**
   * Adds temporary roots through a pooled connection. They are added again through another if that
   * one closes.
   */
  void addSharedRoots(Set<StorePath> roots, Collection<StorePath> added) {
    synchronized (this) {
      sharedRoots.add(roots);
      roots.addAll(added);
    }
    call(daemon -> DaemonRoots.hold(daemon, List.copyOf(added)));
  }

  /** The daemon releases the roots only when their connection closes. */
  synchronized void forgetSharedRoots(Set<StorePath> roots) {
    sharedRoots.remove(roots);
  }

  /** A failure ends the connection, since the daemon may be in the middle of a message. */
  <T> T run(DaemonConnection connection, Exchange<T> exchange) {
    try {
      return exchange.run(connection);
    } catch (IOException e) {
      throw lost(connection, e);
    } catch (RuntimeException | Error e) {
      drop(connection, false);
      throw e;
    }
  }

  StoreException lost(DaemonConnection connection, IOException cause) {
    String words = connection.link.failureDetails();
    drop(connection, false);
    // If the daemon has restarted, the idle connections are dead too, so drop them.
    dropIdle(false);
    return failure(transport.uri(), cause, words);
  }

  static StoreException failure(String uri, IOException cause, String words) {
    String reason = cause instanceof EOFException ? "it hung up" : IoErrors.reason(cause);
    return new StoreException(
        "the connection to '"
            + uri
            + "' failed: "
            + (words.isEmpty() ? reason : reason + ": " + words),
        cause);
  }

  /** Takes a connection, which the caller must pass to {@link #give} or {@link #drop}. */
  DaemonConnection take() {
    try {
      limit.acquire();
    } catch (InterruptedException e) {
      throw interrupted(e);
    }
    DaemonConnection connection;
    try {
      synchronized (this) {
        connection = idle.poll();
      }
      connection = connection != null ? connection : connect(Map.of());
    } catch (RuntimeException | Error e) {
      limit.release(Thread.currentThread());
      throw e;
    }
    List<StorePath> lost;
    synchronized (this) {
      borrowed.put(connection, Thread.currentThread());
      lost = rootsLost ? liveRoots() : List.of();
      rootsLost = false;
    }
    return run(connection, daemon -> DaemonRoots.hold(daemon, lost));
  }

  private synchronized List<StorePath> liveRoots() {
    return sharedRoots.stream().flatMap(Set::stream).toList();
  }

  private void endTurn(DaemonConnection connection) {
    Thread user;
    synchronized (this) {
      user = borrowed.remove(connection);
    }
    if (user != null) {
      limit.release(user);
    }
  }

  /** A new connection outside the pool, with some settings of its own. */
  DaemonConnection connect(Map<String, String> more) {
    try {
      connecting.lockInterruptibly();
    } catch (InterruptedException e) {
      throw interrupted(e);
    }
    try {
      DaemonConnection connection = new DaemonConnection(transport.open(), directory, this::relay);
      return run(connection, _ -> handshake(connection, more));
    } catch (IOException e) {
      throw StoreException.of("cannot connect to '" + transport.uri() + "'", e);
    } finally {
      connecting.unlock();
    }
  }

  private DaemonConnection handshake(DaemonConnection connection, Map<String, String> more)
      throws IOException {
    synchronized (this) {
      open.add(connection);
      if (closed) {
        throw new StoreException("the store '" + transport.uri() + "' is closed");
      }
    }
    connection.greet();
    // As in Nix, our settings are not sent to a daemon on another machine.
    if (transport.isLocal() || !more.isEmpty()) {
      Map<String, String> settings =
          new HashMap<>(transport.isLocal() ? context.settings() : Map.of());
      settings.putAll(more);
      options.send(connection, new NixSettings(settings));
    }
    return connection;
  }

  private StoreException interrupted(InterruptedException cause) {
    Thread.currentThread().interrupt();
    return new StoreException("interrupted while waiting for '" + transport.uri() + "'", cause);
  }

  void relay(String message) {
    if (message.startsWith("warning: ") || message.startsWith("error:")) {
      context.warnings().accept(message.replaceFirst("^warning: ", ""));
    }
  }

  void give(DaemonConnection connection) {
    boolean kept;
    synchronized (this) {
      kept = !closed && (areExpensive() || idle.size() < MAX_IDLE);
      if (kept) {
        idle.push(connection);
      }
    }
    if (kept) {
      endTurn(connection);
    } else {
      drop(connection, true);
    }
  }

  void drop(DaemonConnection connection, boolean gently) {
    boolean wasOpen;
    synchronized (this) {
      wasOpen = open.remove(connection);
      rootsLost |= wasOpen;
    }
    if (wasOpen) {
      connection.link.close(gently);
    }
    endTurn(connection);
  }

  /**
   * Closes the idle connections, so that the daemon drops their implicit roots on what they added
   * or built. Temporary roots that are still open are kept.
   */
  void releaseIdleRoots() {
    List<StorePath> live = liveRoots();
    DaemonConnection successor =
        live.isEmpty() ? null : run(connect(Map.of()), daemon -> DaemonRoots.hold(daemon, live));
    dropIdle(true);
    if (successor != null) {
      give(successor);
    }
  }

  private void dropIdle(boolean gently) {
    List<DaemonConnection> dropped;
    synchronized (this) {
      dropped = List.copyOf(idle);
      idle.clear();
    }
    dropped.forEach(connection -> drop(connection, gently));
  }

  @Override
  public void close() {
    List<DaemonConnection> all;
    synchronized (this) {
      closed = true;
      all = List.copyOf(open);
    }
    dropIdle(true);
    all.forEach(connection -> drop(connection, false));
    transport.close();
  }
}
