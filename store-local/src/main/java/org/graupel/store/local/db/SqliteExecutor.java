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
 * Runs work on a store's database, one thread at a time, and retries while another process has it
 * locked. It connects on first use, since loading SQLite takes longer than many evaluations do.
 */
final class SqliteExecutor {
  private static final int SQLITE_BUSY = 5;
  private static final int SQLITE_CANTOPEN = 14;
  private static final int SQLITE_PROTOCOL = 15;

  private final StoreLayout layout;
  private final StoreFileSystem fileSystem;
  private final boolean readOnly;
  private final boolean wal;
  private final Path file;

  private @Nullable SqliteConnection connection;
  private StoreFileSystem.@Nullable Lock schemaLock;
  private @Nullable FileTime unchangedSince;
  private boolean closed;

  SqliteExecutor(StoreLayout layout, StoreFileSystem fileSystem, boolean readOnly, boolean wal) {
    this.wal = wal;
    this.layout = layout;
    this.fileSystem = fileSystem;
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
      // The driver discards a prepared statement that failed, so this connection cannot be
      // reused.
      disconnect();
      throw e;
    }
  }

  /**
   * Connects to a read-only store. An ordinary reader would create the WAL files, so it is used
   * only if a writer has created them. Otherwise the database is opened as immutable, and reopened
   * when the file has changed.
   */
  private SqliteConnection reader() throws SQLException, IOException {
    if (connection != null && unchangedSince == null) {
      return connection;
    }
    boolean live = Files.exists(file.resolveSibling("db.sqlite-shm"));
    FileTime modified = live ? null : Files.getLastModifiedTime(file);
    if (connection == null || !Objects.equals(modified, unchangedSince)) {
      disconnect();
      connection = new SqliteConnection(file, live ? Access.READ : Access.READ_UNCHANGING, true);
      unchangedSince = modified;
    }
    return connection;
  }

  private SqliteConnection writer() throws SQLException, IOException, InterruptedException {
    if (connection != null) {
      return connection;
    }
    try {
      return connect();
    } catch (SQLException e) {
      // Even a reader needs disk space, for the WAL index.
      if (!ReservedSpaceFile.isDiskFull(layout) || !ReservedSpaceFile.release(layout)) {
        throw e;
      }
      disconnect();
      return connect();
    }
  }

  private SqliteConnection connect() throws SQLException, IOException, InterruptedException {
    if (schemaLock == null) {
      // Nix takes this lock exclusively while it changes the schema.
      schemaLock =
          fileSystem.lock(layout.database().resolve("big-lock"), StoreFileSystem.Mode.SHARED);
    }
    boolean exists = Schema.exists(layout);
    SqliteConnection opened = wal ? openWith("WAL", exists, true) : openWithoutWal(exists);
    // Open the WAL now, while a full disk can still be distinguished from other write
    // failures.
    opened.execute("PRAGMA schema_version");
    if (!exists) {
      opened.transaction(SqliteExecutor::createTables);
      // The tables must be durable before the schema file says that they exist.
      opened.execute("PRAGMA wal_checkpoint");
      Schema.record(layout, fileSystem);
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
      // A database that is in WAL mode can only leave that mode under POSIX locks.
      openWith("TRUNCATE", exists, true);
      return openWith("TRUNCATE", exists, false);
    }
  }

  private SqliteConnection openWith(String journalMode, boolean exists, boolean posixLocks)
      throws SQLException {
    disconnect();
    SqliteConnection opened =
        new SqliteConnection(file, exists ? Access.WRITE : Access.CREATE, posixLocks);
    connection = opened;
    opened.execute("PRAGMA synchronous = NORMAL");
    opened.execute("PRAGMA journal_mode = " + journalMode);
    return opened;
  }

  private static int createTables(SqliteConnection connection) throws SQLException {
    for (String statement : Schema.STATEMENTS) {
      connection.execute(statement);
    }
    return Schema.STATEMENTS.size();
  }

  private void disconnect() throws SQLException {
    SqliteConnection open = connection;
    connection = null;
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
