package org.graupel.store.local;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.graupel.store.Bytes;
import org.graupel.store.Derivation;
import org.graupel.store.PathInfo;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.FileTrees;

/**
 * The last step of every write. Files move in before they are registered, so a crash leaves at
 * worst an invalid path, which the next writer replaces.
 */
record Installer(Layout layout, Host host, PathDatabase database) {
  /** Canonical files on the store's file system, and what to register for them. */
  record Staged(PathDatabase.Entry entry, Path files) {
    StorePath path() {
      return entry.info().path();
    }
  }

  Staged stage(PathInfo info, Path files) throws IOException {
    Map<String, Derivation.Output> outputs = Map.of();
    if (info.path().isDerivation()) {
      if (!Files.isRegularFile(files, NOFOLLOW_LINKS)) {
        throw new StoreException(
            "derivation '" + layout.directory().print(info.path()) + "' is not a regular file");
      }
      Bytes aterm = Bytes.unsafeWrap(Files.readAllBytes(files));
      outputs = Derivation.parse(layout.directory(), info.path(), aterm).outputs();
    }
    Instant time = Objects.requireNonNullElse(info.registrationTime(), Instant.now());
    PathInfo dated = info.withRegistrationTime(time.truncatedTo(ChronoUnit.SECONDS));
    return new Staged(new PathDatabase.Entry(dated, outputs), files);
  }

  void sync(List<Staged> objects) throws IOException {
    host.syncTrees(objects.stream().map(Staged::files).toList());
  }

  /** Makes synced objects, listed after their references, valid. The caller holds their locks. */
  void install(List<Staged> objects) throws IOException {
    List<PathDatabase.Entry> entries = new ArrayList<>();
    for (Staged object : objects) {
      if (!database.isValid(object.path())) {
        moveIn(object.files(), layout.realPath(object.path()));
        entries.add(object.entry());
      }
    }
    if (!entries.isEmpty()) {
      host.sync(layout.objects());
      database.register(entries);
    }
  }

  private static void moveIn(Path files, Path target) throws IOException {
    if (files.equals(target)) {
      return;
    }
    if (Files.exists(target, NOFOLLOW_LINKS)) {
      FileTrees.delete(target);
    }
    boolean directory = Files.isDirectory(files, NOFOLLOW_LINKS);
    if (directory) {
      FileTrees.makePrivate(files);
    }
    Files.move(files, target, ATOMIC_MOVE);
    if (directory) {
      FileTrees.seal(target, true);
    }
  }
}
