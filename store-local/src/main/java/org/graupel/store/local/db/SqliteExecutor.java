package org.graupel.store.local.db;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.sql.SQLException;
import java.util.Objects;
import org.graupel.store.StoreException;
import org.graupel.store.local.db.SqliteConnection.Access;
import org.graupel.store.local.db.SqliteConnection.Work;
import org.graupel.store.local.fs.Backoff;
import org.graupel.store.local.fs.ReservedSpaceFile;
import org.graupel.store.local.fs.StoreFileSystem;
import org.graupel.store.local.fs.StoreLayout;
import org.jspecify.annotations.Nullable;

/**
 * Runs work on a store's database, one thread at a time, and waits out other processes. It connects
 * on first use, since loading SQLite takes longer than many evaluations do.
 */
final class SqliteExecutor {
  private static final int SQLITE_BUSY = 5;
  private static final int SQLITE_CANTOPEN = 14;
  private static final int SQLITE_PROTOCOL = 15;

  private final StoreLayout layout;
  private final StoreFileSystem host;
  private final boolean readOnly;
  private final boolean wal;
  private final Path file;

  private @Nullable SqliteConnection session;
  private StoreFileSystem.@Nullable Lock schemaLock;
  private @Nullable FileTime unchangedSince;
  private boolean closed;

  SqliteExecutor(StoreLayout layout, StoreFileSystem host, boolean readOnly, boolean wal) {
    this.wal = wal;
    this.layout = layout;
    this.host = host;
    this.readOnly = readOnly;
    this.file = layout.database().resolve("db.sqlite");
  }

  <T> T run(Work<T> work) {
    try {
      for (int attempt = 0; ; attempt++) {
        try {
          return attempt(work);
        } catch (SQLException e) {
          int code = e.getErrorCode() & 0xff;
          if (code != SQLITE_BUSY && code != SQLITE_PROTOCOL) {
            throw failure(e);
          }
        }
        Backoff.pause(attempt);
      }
    } catch (IOException e) {
      throw StoreException.of("opening the database '" + file + "'", e);
    } catch (InterruptedException e) {
      throw Backoff.interrupted("waiting for the database '" + file + "'", e);
    }
  }

  private synchronized <T> T attempt(Work<T> work)
      throws SQLException, IOException, InterruptedException {
    if (closed) {
      throw new StoreException("the database '" + file + "' is closed");
    }
    try {
      return work.run(readOnly ? reader() : writer());
    } catch (SQLException e) {
      // The driver discards a prepared statement that failed, so the session is spent.
      disconnect();
      throw e;
    }
  }

  /**
   * An ordinary reader would create the write-ahead log's files, so it is used only where a writer
   * has. Otherwise the database is read as unchanging, and opened anew when it has changed.
   */
  private SqliteConnection reader() throws SQLException, IOException {
    if (session != null && unchangedSince == null) {
      return session;
    }
    boolean live = Files.exists(file.resolveSibling("db.sqlite-shm"));
    FileTime modified = live ? null : Files.getLastModifiedTime(file);
    if (session == null || !Objects.equals(modified, unchangedSince)) {
      disconnect();
      session = new SqliteConnection(file, live ? Access.READ : Access.READ_UNCHANGING, true);
      unchangedSince = modified;
    }
    return session;
  }

  private SqliteConnection writer() throws SQLException, IOException, InterruptedException {
    if (session != null) {
      return session;
    }
    try {
      return connect();
    } catch (SQLException e) {
      // Even reading needs room, for the index of the write-ahead log.
      if (!ReservedSpaceFile.isDiskFull(layout) || !ReservedSpaceFile.release(layout)) {
        throw e;
      }
      disconnect();
      return connect();
    }
  }

  private SqliteConnection connect() throws SQLException, IOException, InterruptedException {
    if (schemaLock == null) {
      // Nix takes this exclusively to change the schema.
      schemaLock = host.lock(layout.database().resolve("big-lock"), StoreFileSystem.Mode.SHARED);
    }
    boolean exists = Schema.exists(layout);
    SqliteConnection opened = wal ? openWith("WAL", exists, true) : openWithoutWal(exists);
    // Opens the log now, while a full disk can still be told from a failed write.
    opened.execute("PRAGMA schema_version");
    if (!exists) {
      opened.transaction(SqliteExecutor::createTables);
      // The tables must be durable before the schema file says that they exist.
      opened.execute("PRAGMA wal_checkpoint");
      Schema.record(layout, host);
    }
    return opened;
  }

  private SqliteConnection openWithoutWal(boolean exists) throws SQLException {
    try {
      return openWith("TRUNCATE", exists, false);
    } catch (SQLException e) {
      if ((e.getErrorCode() & 0xff) != SQLITE_CANTOPEN) {
        throw e;
      }
      // The database is in WAL mode, which it can only leave under the ordinary locks.
      openWith("TRUNCATE", exists, true);
      return openWith("TRUNCATE", exists, false);
    }
  }

  private SqliteConnection openWith(String journalMode, boolean exists, boolean posixLocks)
      throws SQLException {
    disconnect();
    SqliteConnection opened =
        new SqliteConnection(file, exists ? Access.WRITE : Access.CREATE, posixLocks);
    session = opened;
    opened.execute("PRAGMA synchronous = NORMAL");
    opened.execute("PRAGMA journal_mode = " + journalMode);
    return opened;
  }

  private static int createTables(SqliteConnection session) throws SQLException {
    for (String statement : Schema.STATEMENTS) {
      session.execute(statement);
    }
    return Schema.STATEMENTS.size();
  }

  private void disconnect() throws SQLException {
    SqliteConnection open = session;
    session = null;
    if (open != null) {
      open.close();
    }
  }

  synchronized void close() {
    closed = true;
    try {
      disconnect();
    } catch (SQLException e) {
      throw failure(e);
    } finally {
      if (schemaLock != null) {
        schemaLock.close();
      }
    }
  }

  private StoreException failure(SQLException e) {
    String reason =
        !readOnly && ReservedSpaceFile.isDiskFull(layout)
            ? "No space left on device (" + e.getMessage() + ")"
            : e.getMessage();
    return new StoreException("cannot use the database '" + file + "': " + reason, e);
  }
}
