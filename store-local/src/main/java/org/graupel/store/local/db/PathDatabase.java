package org.graupel.store.local.db;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.graupel.store.Bytes;
import org.graupel.store.Derivation;
import org.graupel.store.PathInfo;
import org.graupel.store.QueryStore;
import org.graupel.store.Realisation;
import org.graupel.store.RealisationStore;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;

/** The record of which paths are valid. Thread-safe. */
public interface PathDatabase extends QueryStore, RealisationStore {
  /**
   * A path to register, with its registration time, and the outputs that it states if it is a
   * derivation.
   */
  record Entry(PathInfo info, Map<String, StorePath> outputs) {
    public static Entry of(StoreDirectory directory, PathInfo info, Path files) throws IOException {
      Map<String, StorePath> outputs = Map.of();
      if (info.path().isDerivation()) {
        if (!Files.isRegularFile(files, NOFOLLOW_LINKS)) {
          throw new StoreException(
              "derivation '" + directory.print(info.path()) + "' is not a regular file");
        }
        Bytes aterm = Bytes.unsafeWrap(Files.readAllBytes(files));
        outputs = Derivation.parse(directory, info.path(), aterm).knownOutputs();
      }
      Instant time = Objects.requireNonNullElse(info.registrationTime(), Instant.now());
      return new Entry(info.withRegistrationTime(time.truncatedTo(ChronoUnit.SECONDS)), outputs);
    }
  }

  /** What registering does to a path that is valid already. */
  enum IfValid {
    KEEP,
    /**
     * Adds the entry's references, keeps the old deriver and registration time, and replaces the
     * rest.
     */
    UPDATE
  }

  Optional<PathInfo> query(StorePath path);

  boolean isValid(StorePath path);

  /** Registers all of these paths, each listed after its references, or none. */
  void register(List<Entry> entries, IfValid ifValid);

  /** False if the path is not valid. */
  boolean addSignatures(StorePath path, Set<String> signatures);

  /** A consistent snapshot of the paths in this database, without those of a lower store. */
  PathGraph graph();

  /**
   * Durably invalidates these paths in order, skipping any that a valid path still refers to.
   *
   * @return the paths that it invalidated
   */
  List<StorePath> invalidate(List<StorePath> paths);

  void close();

  static StoreException missingReference(
      StoreDirectory directory, StorePath path, StorePath reference) {
    return new StoreException(
        "cannot add path '"
            + directory.print(path)
            + "' because it references path '"
            + directory.print(reference)
            + "' which is not valid");
  }

  /** What to store for a realisation, given the one that the output has so far. */
  static Realisation merged(
      StoreDirectory directory, Optional<Realisation> old, Realisation given, boolean valid) {
    if (!valid) {
      throw new StoreException(
          "cannot register the realisation '%s': path '%s' is not valid"
              .formatted(given.id(), directory.print(given.path())));
    } else if (old.isPresent() && !old.get().path().equals(given.path())) {
      throw new StoreException(
          "cannot register '%s' as the realisation of '%s', which is already '%s'"
              .formatted(
                  directory.print(given.path()), given.id(), directory.print(old.get().path())));
    }
    return given.withSignatures(old.map(Realisation::signatures).orElse(Set.of()));
  }
}
