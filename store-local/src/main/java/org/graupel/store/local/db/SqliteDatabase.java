package org.graupel.store.local.db;

import com.google.common.collect.ImmutableSortedSet;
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
import org.graupel.store.Hash;
import org.graupel.store.PathInfo;
import org.graupel.store.Realisation;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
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
  private final SqliteExecutor executor;

  private SqliteDatabase(StoreDirectory directory, SqliteExecutor executor) {
    this.directory = directory;
    this.executor = executor;
  }

  /** Opens a store's database, and initialises the store if it is new. */
  public static SqliteDatabase open(
      StoreLayout layout, StoreFileSystem fileSystem, boolean readOnly, boolean wal)
      throws IOException {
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
    SqliteExecutor executor = new SqliteExecutor(layout, fileSystem, readOnly, wal);
    if (!exists) {
      try {
        executor.run(connection -> connection);
      } catch (StoreException e) {
        executor.close();
        throw e;
      }
    }
    return new SqliteDatabase(layout.directory(), executor);
  }

  @Override
  public Optional<PathInfo> query(StorePath path) {
    int baseNameStart = directory.path().codePointCount(0, directory.path().length()) + 2;
    return executor.run(
        connection -> {
          try (ResultSet row =
              connection.query(SELECT_INFO, baseNameStart, directory.print(path))) {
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
    return executor.run(connection -> isValid(connection, path));
  }

  private boolean isValid(SqliteConnection connection, StorePath path) throws SQLException {
    try (ResultSet row = connection.query(SELECT_ID, directory.print(path))) {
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
    // "." follows "-" in ASCII, so this range holds all names that start with the prefix and a
    // dash.
    return paths(SELECT_BETWEEN, prefix + "-", prefix + ".").stream()
        .filter(path -> path.hashPart().equals(hashPart))
        .findFirst();
  }

  private Set<StorePath> paths(String sql, Object... arguments) {
    return executor.run(
        connection -> {
          List<StorePath> paths = new ArrayList<>();
          try (ResultSet row = connection.query(sql, arguments)) {
            while (row.next()) {
              paths.add(directory.parse(row.getString(1)));
            }
          }
          return ImmutableSortedSet.copyOf(paths);
        });
  }

  @Override
  public Optional<Realisation> queryRealisation(Realisation.Id id) {
    return executor.run(connection -> new RealisationTable(connection, directory).query(id));
  }

  @Override
  public void addRealisation(Realisation realisation) {
    executor.run(
        connection ->
            connection.transaction(
                _ ->
                    new RealisationTable(connection, directory)
                        .add(realisation, isValid(connection, realisation.path()))));
  }

  @Override
  public PathGraph graph() {
    return executor.run(connection -> PathGraphLoader.read(connection, directory));
  }

  @Override
  public List<StorePath> invalidate(List<StorePath> paths) {
    return executor.run(
        connection -> connection.durableTransaction(_ -> delete(connection, paths)));
  }

  private List<StorePath> delete(SqliteConnection connection, List<StorePath> paths)
      throws SQLException {
    List<StorePath> gone = new ArrayList<>();
    for (StorePath path : paths) {
      if (connection.update(DELETE_UNUSED, directory.print(path)) > 0) {
        gone.add(path);
      }
    }
    return gone;
  }

  @Override
  public boolean addSignatures(StorePath path, Set<String> signatures) {
    return executor.run(
        connection -> connection.transaction(_ -> sign(connection, path, signatures)));
  }

  private boolean sign(SqliteConnection connection, StorePath path, Set<String> signatures)
      throws SQLException {
    Set<String> all = new TreeSet<>(signatures);
    try (ResultSet row = connection.query(SELECT_SIGNATURES, directory.print(path))) {
      if (!row.next()) {
        return false;
      }
      all.addAll(words(row.getString(1)));
    }
    connection.update(UPDATE_SIGNATURES, String.join(" ", all), directory.print(path));
    return true;
  }

  @Override
  public void register(List<Entry> entries, IfValid ifValid) {
    executor.run(connection -> connection.transaction(_ -> insert(connection, entries, ifValid)));
  }

  private int insert(SqliteConnection connection, List<Entry> entries, IfValid ifValid)
      throws SQLException {
    for (Entry entry : entries) {
      PathInfo info = entry.info();
      if (ifValid == IfValid.KEEP && isValid(connection, info.path())) {
        continue;
      }
      long id = insertPath(connection, info);
      for (StorePath reference : info.references()) {
        if (connection.update(INSERT_REFERENCE, id, directory.print(reference)) == 0) {
          throw PathDatabase.missingReference(directory, info.path(), reference);
        }
      }
      for (Map.Entry<String, StorePath> output : entry.outputs().entrySet()) {
        connection.update(INSERT_OUTPUT, id, output.getKey(), directory.print(output.getValue()));
      }
    }
    return entries.size();
  }

  private long insertPath(SqliteConnection connection, PathInfo info) throws SQLException {
    StorePath deriver = info.deriver();
    try (ResultSet row =
        connection.query(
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
    executor.close();
  }
}
