package org.graupel.store.local.db;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import org.graupel.store.StoreDirectory;
import org.graupel.store.local.db.PathGraph.Node;

/** Reads a whole database in four scans, which is far quicker than asking about each path. */
final class PathGraphLoader {
  private static final String PATHS = "SELECT id, path, narSize FROM ValidPaths";
  private static final String REFERENCES = "SELECT referrer, reference FROM Refs";
  private static final String DERIVERS =
      "SELECT own.id, drv.id FROM ValidPaths own CROSS JOIN ValidPaths drv ON drv.path = own.deriver";
  private static final String OUTPUTS =
      "SELECT drv, valid.id FROM DerivationOutputs CROSS JOIN ValidPaths valid USING (path)";

  private final SqliteConnection connection;
  private final Map<Long, Node> byId = new HashMap<>();

  private PathGraphLoader(SqliteConnection connection) {
    this.connection = connection;
  }

  static PathGraph read(SqliteConnection connection, StoreDirectory directory) throws SQLException {
    return connection.snapshot(_ -> new PathGraphLoader(connection).read(directory));
  }

  private PathGraph read(StoreDirectory directory) throws SQLException {
    PathGraph graph = new PathGraph();
    try (ResultSet row = connection.query(PATHS)) {
      while (row.next()) {
        byId.put(row.getLong(1), graph.add(directory.parse(row.getString(2)), row.getLong(3)));
      }
    }
    edges(REFERENCES, (from, to) -> from.references.add(to));
    edges(DERIVERS, (from, to) -> from.deriver = to);
    edges(OUTPUTS, (from, to) -> from.outputs.add(to));
    return graph;
  }

  private void edges(String sql, BiConsumer<Node, Node> edge) throws SQLException {
    try (ResultSet row = connection.query(sql)) {
      while (row.next()) {
        Node from = byId.get(row.getLong(1));
        Node to = byId.get(row.getLong(2));
        if (from != null && to != null) {
          edge.accept(from, to);
        }
      }
    }
  }
}
