package org.graupel.maven;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermission;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.jspecify.annotations.Nullable;

/**
 * Copies a store path into a project, as writable files. Links into the store are followed, since
 * they would lead nowhere outside it. Only files of an earlier copy are ever deleted.
 */
final class OutputCopy {
  private static final int MAX_DEPTH = 64;

  private final Store store;
  private final Path root;
  private final Set<String> copied = new TreeSet<>();
  private boolean changed;

  private OutputCopy(Store store, Path root) {
    this.store = store;
    this.root = root;
  }

  /** Returns whether anything had to change. {@code record} lists the files of the last copy. */
  static boolean update(Store store, StorePath path, Path target, Path record) throws IOException {
    ObjectMapper json = new ObjectMapper();
    OutputCopy copy = new OutputCopy(store, target);
    Map<Path, Path> plan = new LinkedHashMap<>();
    copy.plan(store.directory().print(path), target, 0, plan);
    // Children come after their folders, so in reverse they go first.
    for (String name :
        Files.exists(record)
            ? List.of(json.readValue(record.toFile(), String[].class)).reversed()
            : List.<String>of()) {
      copy.removeIfStale(target.resolve(name), plan.get(target.resolve(name)));
    }
    json.writeValue(
        Files.createDirectories(Objects.requireNonNull(record.getParent()))
            .resolve(record.getFileName())
            .toFile(),
        copy.copied);
    Files.createDirectories(Objects.requireNonNull(target.getParent()));
    for (Map.Entry<Path, Path> entry : plan.entrySet()) {
      copy.write(entry.getValue(), entry.getKey());
    }
    return copy.changed;
  }

  private void plan(String logical, Path target, int depth, Map<Path, Path> plan)
      throws IOException {
    if (depth > MAX_DEPTH) {
      throw new StoreException("'" + logical + "' is in a loop of links");
    }
    Path source = realFile(logical);
    if (Files.isSymbolicLink(source)) {
      String destination =
          Path.of(logical)
              .resolveSibling(Files.readSymbolicLink(source).toString())
              .normalize()
              .toString();
      if (store.directory().enclosing(destination).filter(store::isValid).isPresent()
          && Files.exists(realFile(destination), NOFOLLOW_LINKS)) {
        plan(destination, target, depth + 1, plan);
        return;
      }
    }
    plan.put(target, source);
    copied.add(root.relativize(target).toString());
    if (Files.isDirectory(source, NOFOLLOW_LINKS)) {
      try (Stream<Path> children = Files.list(source)) {
        for (String name : children.map(child -> child.getFileName().toString()).toList()) {
          plan(logical + "/" + name, target.resolve(name), depth + 1, plan);
        }
      }
    }
  }

  private Path realFile(String logical) {
    StorePath path = store.directory().enclosing(logical).orElseThrow();
    String rest = logical.substring(store.directory().print(path).length());
    return rest.isEmpty() ? store.realPath(path) : store.realPath(path).resolve(rest.substring(1));
  }

  private void removeIfStale(Path file, @Nullable Path source) throws IOException {
    if (source == null || Files.isDirectory(source, NOFOLLOW_LINKS) != Files.isDirectory(file)) {
      try {
        changed |= Files.deleteIfExists(file);
      } catch (DirectoryNotEmptyException e) {
        // It holds files of someone else's.
      }
    }
  }

  private void write(Path source, Path target) throws IOException {
    if (Files.isDirectory(source, NOFOLLOW_LINKS)) {
      changed |= !Files.isDirectory(target);
      Files.createDirectories(target);
    } else if (Files.isDirectory(target, NOFOLLOW_LINKS)) {
      throw new StoreException("cannot copy a file to '" + target + "', which is a folder");
    } else if (Files.isSymbolicLink(source)) {
      Path destination = Path.of(Files.readSymbolicLink(source).toString());
      if (!Files.isSymbolicLink(target) || !Files.readSymbolicLink(target).equals(destination)) {
        Files.deleteIfExists(target);
        Files.createSymbolicLink(target, destination);
        changed = true;
      }
    } else {
      boolean executable =
          Files.getPosixFilePermissions(source).contains(PosixFilePermission.OWNER_EXECUTE);
      if (!Files.isRegularFile(target, NOFOLLOW_LINKS) || Files.mismatch(source, target) >= 0) {
        try (InputStream contents = Files.newInputStream(source)) {
          Files.copy(contents, target, StandardCopyOption.REPLACE_EXISTING);
        }
        changed = true;
      }
      var _ = target.toFile().setExecutable(executable, false);
    }
  }
}
