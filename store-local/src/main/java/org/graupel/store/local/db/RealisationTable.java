package org.graupel.store.local.db;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.graupel.store.Realisation;
import org.graupel.store.StoreDirectory;
import org.graupel.store.internal.settings.NixSettings;

/**
 * Nix's table of realisations. It is created by the first one, so a store that never has a
 * content-addressed derivation keeps its schema. Nix adds its other tables for that feature by
 * itself.
 */
record RealisationTable(SqliteConnection connection, StoreDirectory directory) {
  private static final List<String> SCHEMA =
      List.of(
          """
      CREATE TABLE IF NOT EXISTS Realisations (
        id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
        drvPath TEXT NOT NULL,
        outputName TEXT NOT NULL,
        outputPath INTEGER NOT NULL REFERENCES ValidPaths (id) ON DELETE CASCADE,
        signatures TEXT)
      """,
          "CREATE INDEX IF NOT EXISTS IndexRealisations ON Realisations (drvPath, outputName)",
          "CREATE INDEX IF NOT EXISTS IndexRealisationsRefsOnOutputPath ON Realisations (outputPath)");

  private static final String EXISTS = "SELECT 1 FROM sqlite_master WHERE name = 'Realisations'";
  private static final String SELECT =
      """
      SELECT path, signatures FROM Realisations JOIN ValidPaths ON ValidPaths.id = outputPath
      WHERE drvPath = ? AND outputName = ?
      """;
  private static final String INSERT =
      """
      INSERT INTO Realisations (signatures, drvPath, outputName, outputPath)
      SELECT ?, ?, ?, id FROM ValidPaths WHERE path = ?
      """;
  private static final String UPDATE =
      "UPDATE Realisations SET signatures = ? WHERE drvPath = ? AND outputName = ?";

  Optional<Realisation> query(Realisation.Id id) throws SQLException {
    try (ResultSet table = connection.query(EXISTS)) {
      if (!table.next()) {
        return Optional.empty();
      }
    }
    try (ResultSet row = connection.query(SELECT, key(id), id.output())) {
      return row.next()
          ? Optional.of(
              new Realisation(
                  id,
                  directory.parse(row.getString(1)),
                  Set.copyOf(NixSettings.words(Objects.requireNonNullElse(row.getString(2), "")))))
          : Optional.empty();
    }
  }

  /** The caller holds a transaction. */
  int add(Realisation given, boolean valid) throws SQLException {
    Realisation.Id id = given.id();
    Optional<Realisation> old = query(id);
    String signatures =
        String.join(" ", PathDatabase.merged(directory, old, given, valid).signatures());
    if (old.isPresent()) {
      return connection.update(UPDATE, signatures, key(id), id.output());
    }
    for (String statement : SCHEMA) {
      connection.execute(statement);
    }
    return connection.update(
        INSERT, signatures, key(id), id.output(), directory.print(given.path()));
  }

  /** Despite its name, the column {@code drvPath} holds the derivation's hash. */
  private static String key(Realisation.Id id) {
    return id.derivation().algorithm() + ":" + id.derivation().toBase16();
  }
}
