package org.graupel.examples;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.graupel.store.ContentAddress;
import org.graupel.store.Hash;
import org.graupel.store.Nar;
import org.graupel.store.NarSource;
import org.graupel.store.PathInfo;
import org.graupel.store.Store;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;

/**
 * A third-party store: each path is a folder with its files and a properties file. The folder
 * appears by one rename, so threads and processes need no locks.
 */
record FolderStore(String uri, StoreDirectory directory, Path root) implements Store {
  @Override
  public Optional<PathInfo> queryPathInfo(StorePath path) {
    Properties fields = new Properties();
    try (Reader in = Files.newBufferedReader(root.resolve(path + "/info"))) {
      fields.load(in);
    } catch (NoSuchFileException e) {
      return Optional.empty();
    } catch (IOException e) {
      throw StoreException.of("querying '" + directory.print(path) + "'", e);
    }
    return Optional.of(
        new PathInfo(
            path,
            Hash.parse(fields.getProperty("hash")),
            Long.parseLong(fields.getProperty("size")),
            lines(fields, "references").map(StorePath::parse).collect(Collectors.toSet()),
            lines(fields, "deriver").map(StorePath::parse).findFirst().orElse(null),
            lines(fields, "address").map(ContentAddress::parse).findFirst().orElse(null),
            null,
            false,
            lines(fields, "signatures").collect(Collectors.toSet())));
  }

  @Override
  public Path realPath(StorePath path) {
    return root.resolve(path + "/files");
  }

  @Override
  public void add(List<StoreObject> objects) {
    for (StoreObject object : objects) {
      try {
        if (!isValid(object.path())) {
          add(object.info(), object.nar());
        }
      } catch (IOException e) {
        throw StoreException.of("adding '" + directory.print(object.path()) + "'", e);
      }
    }
  }

  private void add(PathInfo info, NarSource nar) throws IOException {
    for (StorePath reference : info.references()) {
      if (!reference.equals(info.path()) && !isValid(reference)) {
        throw new StoreException(
            "'" + info.path() + "' needs '" + reference + "', which is absent");
      }
    }
    Path draft = Files.createTempDirectory(Files.createDirectories(root), ".draft-");
    try (InputStream in = nar.open()) {
      Nar.Digest digest = Nar.restore(in, draft.resolve("files"));
      if (!digest.equals(new Nar.Digest(info.narHash(), info.narSize()))) {
        throw new StoreException("the NAR of '" + info.path() + "' differs from its info");
      }
      write(info, draft.resolve("info"));
      Files.move(draft, root.resolve(info.path().toString()), ATOMIC_MOVE);
    } catch (IOException e) {
      // The rename fails if another writer was quicker.
      if (!isValid(info.path())) {
        throw e;
      }
    } finally {
      delete(draft);
    }
  }

  @Override
  public void close() {}

  private static void write(PathInfo info, Path file) throws IOException {
    Properties fields = new Properties();
    fields.setProperty("hash", info.narHash().toSri());
    fields.setProperty("size", Long.toString(info.narSize()));
    fields.setProperty(
        "references",
        info.references().stream().map(StorePath::toString).collect(Collectors.joining("\n")));
    fields.setProperty("deriver", Objects.toString(info.deriver(), ""));
    fields.setProperty("address", Objects.toString(info.contentAddress(), ""));
    fields.setProperty("signatures", String.join("\n", info.signatures()));
    try (Writer out = Files.newBufferedWriter(file)) {
      fields.store(out, null);
    }
  }

  private static Stream<String> lines(Properties fields, String name) {
    return fields.getProperty(name, "").lines();
  }

  private static void delete(Path tree) throws IOException {
    if (Files.exists(tree)) {
      try (var files = Files.walk(tree)) {
        for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(file);
        }
      }
    }
  }
}
