package org.graupel.store.local.db;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import org.graupel.store.StoreException;
import org.graupel.store.local.fs.StoreFileSystem;
import org.graupel.store.local.fs.StoreLayout;
import org.graupel.store.local.fs.TempNames;

/** Version 10 of Nix's database schema, and the file beside the database that names the version. */
final class Schema {
  private static final int VERSION = 10;

  /** Each statement is idempotent, because several processes may create the same store at once. */
  static final List<String> STATEMENTS =
      List.of(
          """
          CREATE TABLE IF NOT EXISTS ValidPaths (
            id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, path TEXT NOT NULL UNIQUE,
            hash TEXT NOT NULL, registrationTime INTEGER NOT NULL, deriver TEXT, narSize INTEGER,
            ultimate INTEGER, sigs TEXT, ca TEXT)
          """,
          """
          CREATE TABLE IF NOT EXISTS Refs (
            referrer INTEGER NOT NULL REFERENCES ValidPaths (id) ON DELETE CASCADE,
            reference INTEGER NOT NULL REFERENCES ValidPaths (id) ON DELETE RESTRICT,
            PRIMARY KEY (referrer, reference))
          """,
          """
          CREATE TABLE IF NOT EXISTS DerivationOutputs (
            drv INTEGER NOT NULL REFERENCES ValidPaths (id) ON DELETE CASCADE,
            id TEXT NOT NULL, path TEXT NOT NULL, PRIMARY KEY (drv, id))
          """,
          "CREATE INDEX IF NOT EXISTS IndexReferrer ON Refs (referrer)",
          "CREATE INDEX IF NOT EXISTS IndexReference ON Refs (reference)",
          "CREATE INDEX IF NOT EXISTS IndexDerivationOutputs ON DerivationOutputs (path)",
          // Without this a path that refers to itself could never be deleted.
          """
          CREATE TRIGGER IF NOT EXISTS DeleteSelfRefs BEFORE DELETE ON ValidPaths BEGIN
            DELETE FROM Refs WHERE reference = OLD.id AND referrer = OLD.id;
          END
          """);

  private Schema() {}

  /**
   * Whether the store has been initialised. Throws if its schema version is not the supported one.
   */
  static boolean exists(StoreLayout layout) throws IOException {
    Path file = file(layout);
    int version;
    try {
      String text = Files.readString(file, ISO_8859_1).strip();
      if (text.isEmpty()) {
        return false; // Nix creates the file before it writes the version, so the file may still be
        // empty.
      }
      version = Integer.parseInt(text);
    } catch (NoSuchFileException e) {
      return false;
    } catch (NumberFormatException e) {
      throw new StoreException("'" + file + "' is corrupt: it must hold a version number", e);
    }
    if (version != VERSION) {
      throw new StoreException(
          "the Nix store schema in '"
              + file
              + "' is version "
              + version
              + ", but Graupel only supports "
              + VERSION
              + (version < VERSION ? "; open the store once with Nix to upgrade it" : ""));
    }
    return true;
  }

  /**
   * Writes the schema file, which marks the store as initialised. Call it after the tables exist.
   */
  static void record(StoreLayout layout, StoreFileSystem fileSystem) throws IOException {
    Path draft = layout.database().resolve("schema.tmp-" + TempNames.next());
    try {
      Files.writeString(draft, Integer.toString(VERSION));
      fileSystem.sync(draft);
      Files.move(draft, file(layout), ATOMIC_MOVE);
      fileSystem.sync(layout.database());
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  private static Path file(StoreLayout layout) {
    return layout.database().resolve("schema");
  }
}
