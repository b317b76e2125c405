package org.graupel.store.local.db;

import java.io.IOException;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.graupel.store.ContentAddress;
import org.graupel.store.Derivation;
import org.graupel.store.Hash;
import org.graupel.store.PathInfo;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.util.Sorted;
import org.graupel.store.local.fs.StoreFileSystem;
import org.graupel.store.local.fs.StoreLayout;
import org.jspecify.annotations.Nullable;

/** Valid paths in Nix's SQLite database. Nothing is cached: another process may collect a path. */
public final class SqliteDatabase implements PathDatabase {
  // One statement, so that a path and its references come from one snapshot.
  private static final String SELECT_INFO =
      """
      SELECT hash, narSize, deriver, ca, registrationTime, ultimate, sigs,
        (SELECT group_concat(substr(target.path, ?), ' ')
          FROM Refs JOIN ValidPaths target ON target.id = reference WHERE referrer = own.id)
      FROM ValidPaths own WHERE path = ?
      """;
  private static final String SELECT_ID = "SELECT id FROM ValidPaths WHERE path = ?";
  private static final String INSERT_PATH =
      """
      INSERT INTO ValidPaths (path, hash, narSize, deriver, ca, registrationTime, ultimate, sigs)
      VALUES (?, ?, ?, ?, ?, ?, ?, ?)
      ON CONFLICT (path) DO UPDATE SET hash = excluded.hash, narSize = excluded.narSize,
        ca = excluded.ca, ultimate = excluded.ultimate, sigs = excluded.sigs
      RETURNING id
      """;
  private static final String INSERT_REFERENCE =
      "REPLACE INTO Refs (referrer, reference) SELECT ?, id FROM ValidPaths WHERE path = ?";
  private static final String INSERT_OUTPUT =
      "REPLACE INTO DerivationOutputs (drv, id, path) VALUES (?, ?, ?)";
  private static final String SELECT_ALL = "SELECT path FROM ValidPaths ORDER BY path";
  private static final String SELECT_REFERRERS =
      """
      SELECT path FROM Refs JOIN ValidPaths ON id = referrer
      WHERE reference = (SELECT id FROM ValidPaths WHERE path = ?)
      """;
  private static final String SELECT_DERIVERS =
      """
      SELECT valid.path FROM DerivationOutputs output JOIN ValidPaths valid ON valid.id = drv
      WHERE output.path = ?
      """;
  private static final String SELECT_BETWEEN =
      "SELECT path FROM ValidPaths WHERE path > ? AND path < ? ORDER BY path LIMIT 1";
  private static final String SELECT_SIGNATURES = "SELECT sigs FROM ValidPaths WHERE path = ?";
  private static final String UPDATE_SIGNATURES = "UPDATE ValidPaths SET sigs = ? WHERE path = ?";
  private static final String DELETE_UNUSED =
      """
      DELETE FROM ValidPaths WHERE path = ? AND NOT EXISTS
        (SELECT 1 FROM Refs WHERE reference = ValidPaths.id AND referrer <> ValidPaths.id)
      """;

  private final StoreDirectory directory;
  private final SqliteExecutor connector;

  private SqliteDatabase(StoreDirectory directory, SqliteExecutor connector) {
    this.directory = directory;
    this.connector = connector;
  }

  /** Opens a store's database, and makes the store if it is new. */
  public static SqliteDatabase open(
      StoreLayout layout, StoreFileSystem host, boolean readOnly, boolean wal) throws IOException {
    boolean exists = Schema.exists(layout);
    if (readOnly && !exists) {
      throw new StoreException(
          "database '"
              + layout.database()
              + "' does not exist, and cannot be created in read-only mode");
    }
    if (!readOnly) {
      layout.createFolders();
    }
    SqliteExecutor connector = new SqliteExecutor(layout, host, readOnly, wal);
    if (!exists) {
      try {
        connector.run(session -> session);
      } catch (StoreException e) {
        connector.close();
        throw e;
      }
    }
    return new SqliteDatabase(layout.directory(), connector);
  }

  @Override
  public Optional<PathInfo> query(StorePath path) {
    int baseNameStart = directory.path().codePointCount(0, directory.path().length()) + 2;
    return connector.run(
        session -> {
          try (ResultSet row = session.query(SELECT_INFO, baseNameStart, directory.print(path))) {
            return row.next() ? Optional.of(read(path, row)) : Optional.empty();
          }
        });
  }

  private PathInfo read(StorePath path, ResultSet row) throws SQLException {
    try {
      String deriver = row.getString(3);
      String address = row.getString(4);
      Set<StorePath> references = new HashSet<>();
      for (String reference : words(row.getString(8))) {
        references.add(StorePath.parse(reference));
      }
      return new PathInfo(
          path,
          Hash.parse(row.getString(1)),
          row.getLong(2),
          references,
          deriver == null || deriver.isEmpty() ? null : directory.parse(deriver),
          address == null || address.isEmpty() ? null : ContentAddress.parse(address),
          Instant.ofEpochSecond(row.getLong(5)),
          row.getInt(6) == 1,
          Set.copyOf(words(row.getString(7))));
    } catch (StoreException e) {
      throw new StoreException(
          "invalid database entry for '" + directory.print(path) + "': " + e.getMessage(), e);
    }
  }

  private static List<String> words(@Nullable String text) {
    return text == null || text.isEmpty() ? List.of() : List.of(text.split(" ", -1));
  }

  @Override
  public boolean isValid(StorePath path) {
    return connector.run(session -> isValid(session, path));
  }

  private boolean isValid(SqliteConnection session, StorePath path) throws SQLException {
    try (ResultSet row = session.query(SELECT_ID, directory.print(path))) {
      return row.next();
    }
  }

  @Override
  public Set<StorePath> validPaths() {
    return paths(SELECT_ALL);
  }

  @Override
  public Set<StorePath> referrers(StorePath path) {
    return paths(SELECT_REFERRERS, directory.print(path));
  }

  @Override
  public Set<StorePath> validDerivers(StorePath path) {
    return paths(SELECT_DERIVERS, directory.print(path));
  }

  @Override
  public Optional<StorePath> pathFromHashPart(String hashPart) {
    String prefix = directory.path() + "/" + hashPart;
    // "." is the character after "-".
    return paths(SELECT_BETWEEN, prefix + "-", prefix + ".").stream()
        .filter(path -> path.hashPart().equals(hashPart))
        .findFirst();
  }

  private Set<StorePath> paths(String sql, Object... arguments) {
    return connector.run(
        session -> {
          List<StorePath> paths = new ArrayList<>();
          try (ResultSet row = session.query(sql, arguments)) {
            while (row.next()) {
              paths.add(directory.parse(row.getString(1)));
            }
          }
          return Sorted.set(paths);
        });
  }

  @Override
  public PathGraph graph() {
    return connector.run(session -> PathGraphLoader.read(session, directory));
  }

  @Override
  public List<StorePath> invalidate(List<StorePath> paths) {
    return connector.run(session -> session.durableTransaction(_ -> delete(session, paths)));
  }

  private List<StorePath> delete(SqliteConnection session, List<StorePath> paths)
      throws SQLException {
    List<StorePath> gone = new ArrayList<>();
    for (StorePath path : paths) {
      if (session.update(DELETE_UNUSED, directory.print(path)) > 0) {
        gone.add(path);
      }
    }
    return gone;
  }

  @Override
  public boolean addSignatures(StorePath path, Set<String> signatures) {
    return connector.run(session -> session.transaction(_ -> sign(session, path, signatures)));
  }

  private boolean sign(SqliteConnection session, StorePath path, Set<String> signatures)
      throws SQLException {
    Set<String> all = new TreeSet<>(signatures);
    try (ResultSet row = session.query(SELECT_SIGNATURES, directory.print(path))) {
      if (!row.next()) {
        return false;
      }
      all.addAll(words(row.getString(1)));
    }
    session.update(UPDATE_SIGNATURES, String.join(" ", all), directory.print(path));
    return true;
  }

  @Override
  public void register(List<Entry> entries, IfValid ifValid) {
    connector.run(session -> session.transaction(_ -> insert(session, entries, ifValid)));
  }

  private int insert(SqliteConnection session, List<Entry> entries, IfValid ifValid)
      throws SQLException {
    for (Entry entry : entries) {
      PathInfo info = entry.info();
      if (ifValid == IfValid.KEEP && isValid(session, info.path())) {
        continue;
      }
      long id = insertPath(session, info);
      for (StorePath reference : info.references()) {
        if (session.update(INSERT_REFERENCE, id, directory.print(reference)) == 0) {
          throw PathDatabase.missingReference(directory, info.path(), reference);
        }
      }
      for (Map.Entry<String, Derivation.Output> output : entry.outputs().entrySet()) {
        session.update(
            INSERT_OUTPUT, id, output.getKey(), directory.print(output.getValue().path()));
      }
    }
    return entries.size();
  }

  private long insertPath(SqliteConnection session, PathInfo info) throws SQLException {
    StorePath deriver = info.deriver();
    try (ResultSet row =
        session.query(
            INSERT_PATH,
            directory.print(info.path()),
            info.narHash().algorithm() + ":" + info.narHash().toBase16(),
            info.narSize(),
            deriver == null ? null : directory.print(deriver),
            Objects.toString(info.contentAddress(), null),
            Objects.requireNonNull(info.registrationTime()).getEpochSecond(),
            info.ultimate() ? 1 : null,
            info.signatures().isEmpty() ? null : String.join(" ", info.signatures()))) {
      row.next();
      return row.getLong(1);
    }
  }

  @Override
  public void close() {
    connector.close();
  }
}
