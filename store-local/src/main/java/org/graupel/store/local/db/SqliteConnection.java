package org.graupel.store.local.db;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.HashMap;
import java.util.Map;
import org.graupel.store.internal.util.Slf4j;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteOpenMode;
import org.sqlite.jdbc4.JDBC4Connection;

/** One SQLite connection and its prepared statements. Not thread-safe. */
final class SqliteConnection {
  /** Short, because SQLite's busy wait cannot be interrupted. The caller retries. */
  private static final int BUSY_MILLIS = 50;

  /** An upper limit. The default of 2 MiB thrashes on a store of 100,000 paths. */
  private static final int CACHE_KIBIBYTES = 64 << 10;

  enum Access {
    CREATE,
    WRITE,
    READ,
    /**
     * SQLite's immutable mode: it takes no locks and creates no files, so it is only safe while
     * nobody writes.
     */
    READ_UNCHANGING
  }

  interface Work<T> {
    T run(SqliteConnection connection) throws SQLException;
  }

  private final Connection connection;
  private final Map<String, PreparedStatement> statements = new HashMap<>();

  /**
   * Without {@code posixLocks}, SQLite uses dot-file locking, as it does under Nix on NFS with WAL
   * off.
   */
  SqliteConnection(Path file, Access access, boolean posixLocks) throws SQLException {
    Slf4j.startQuietly();
    SQLiteConfig config = new SQLiteConfig();
    config.setOpenMode(SQLiteOpenMode.OPEN_URI);
    config.setBusyTimeout(BUSY_MILLIS);
    config.setCacheSize(-CACHE_KIBIBYTES);
    config.setGetGeneratedKeys(false);
    config.enforceForeignKeys(true);
    config.setReadOnly(access == Access.READ || access == Access.READ_UNCHANGING);
    if (access != Access.CREATE) {
      config.resetOpenMode(SQLiteOpenMode.CREATE);
    }
    String options =
        access == Access.READ_UNCHANGING ? "?immutable=1" : posixLocks ? "" : "?vfs=unix-dotfile";
    String address = "file:" + file.toUri().getRawPath() + options;
    // Not through the driver class: it registers with DriverManager, which then holds our class
    // loader for good.
    connection = new JDBC4Connection("jdbc:sqlite:" + address, address, config.toProperties());
  }

  void execute(String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute(sql);
    }
  }

  ResultSet query(String sql, @Nullable Object... arguments) throws SQLException {
    return bind(sql, arguments).executeQuery();
  }

  /** Returns the number of rows changed. */
  int update(String sql, @Nullable Object... arguments) throws SQLException {
    return bind(sql, arguments).executeUpdate();
  }

  private PreparedStatement bind(String sql, @Nullable Object[] arguments) throws SQLException {
    PreparedStatement statement = statements.get(sql);
    if (statement == null) {
      statement = connection.prepareStatement(sql);
      statements.put(sql, statement);
    }
    for (int i = 0; i < arguments.length; i++) {
      statement.setObject(i + 1, arguments[i]);
    }
    return statement;
  }

  /** Runs work in one write transaction. */
  <T> T transaction(Work<T> work) throws SQLException {
    return between("BEGIN IMMEDIATE", work);
  }

  /** Runs several queries in one read transaction. */
  <T> T snapshot(Work<T> work) throws SQLException {
    return between("BEGIN", work);
  }

  /** Like {@link #transaction}, but the commit is synced to disk before this returns. */
  <T> T durableTransaction(Work<T> work) throws SQLException {
    execute("PRAGMA synchronous = FULL");
    T result = transaction(work);
    execute("PRAGMA synchronous = NORMAL");
    return result;
  }

  private <T> T between(String begin, Work<T> work) throws SQLException {
    execute(begin);
    try {
      T result = work.run(this);
      execute("COMMIT");
      return result;
    } catch (SQLException | RuntimeException | Error e) {
      try {
        execute("ROLLBACK");
      } catch (SQLException already) {
        e.addSuppressed(already);
      }
      throw e;
    }
  }

  void close() throws SQLException {
    connection.close();
  }
}
