package org.graupel.store.remote.cache;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.graupel.http.NarCompression;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.NarSource;
import org.graupel.store.PathInfo;
import org.graupel.store.Realisation;
import org.graupel.store.SigningKey;
import org.graupel.store.StoreContext;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.StoreUri;
import org.graupel.store.internal.copy.ProgressStream;
import org.graupel.store.internal.derivation.RealisationJson;
import org.graupel.store.internal.nar.HashingSink;
import org.graupel.store.internal.nar.NarCheck;
import org.graupel.store.internal.settings.NixSettings;
import org.graupel.store.internal.spi.SubstituterStore;
import org.graupel.store.internal.util.FileTrees;
import org.graupel.store.internal.util.PathCodec;
import org.graupel.store.internal.util.TaskGroup;
import org.graupel.store.remote.util.UnpackedPathCache;

/**
 * Writes to a binary cache. NARs are uploaded in parallel. A {@code .narinfo} is uploaded only
 * after its NAR and its references, so a reader never sees an incomplete closure. Thread-safe.
 */
final class Uploader {
  private final StoreDirectory directory;
  private final CacheBackend files;
  private final NarInfoCache index;
  private final UnpackedPathCache scratch;
  private final NarCompression compression;
  private final int level;
  private final int connections;
  private final boolean listings;
  private final List<SigningKey> keys = new ArrayList<>();

  Uploader(
      StoreUri uri,
      StoreContext context,
      CacheBackend files,
      NarInfoCache index,
      UnpackedPathCache scratch) {
    this.directory = uri.directory();
    this.files = files;
    this.index = index;
    this.scratch = scratch;
    Map<String, String> parameters = uri.parameters();
    compression = NarCompression.named(parameters.getOrDefault("compression", "xz"));
    String wanted =
        parameters.getOrDefault("compression-level", Integer.toString(NarCompression.USUAL));
    if (!wanted.matches("-?[0-9]{1,3}")) {
      throw new StoreException("'compression-level' has invalid value '" + wanted + "'");
    }
    level = Integer.parseInt(wanted);
    listings = uri.flag("write-nar-listing", false);
    connections = SubstituterStore.connections(new NixSettings(context.settings()));
    List<String> names =
        new ArrayList<>(List.of(parameters.getOrDefault("secret-keys", "").split(",", -1)));
    names.add(parameters.getOrDefault("secret-key", ""));
    names.stream()
        .filter(name -> !name.isEmpty())
        .forEach(name -> keys.add(SigningKey.read(PathCodec.hostPath(name))));
  }

  void add(List<StoreObject> objects) throws IOException, InterruptedException {
    Deque<StoreObject> missing = missing(objects);
    if (missing.isEmpty()) {
      return;
    } else if (index.readAfresh(NarInfoCache.CACHE_INFO).isEmpty()) {
      write(NarInfoCache.CACHE_INFO, "StoreDir: " + directory + "\n", "text/x-nix-cache-info");
    }
    Map<StorePath, NarInfo> uploaded = new HashMap<>();
    try (TaskGroup<NarInfo> uploads =
        new TaskGroup<>(Runtime.getRuntime().availableProcessors(), () -> {})) {
      missing.forEach(object -> uploads.submit(() -> upload(object)));
      for (StoreObject object : missing) {
        while (!uploaded.containsKey(object.path())) {
          NarInfo done = uploads.next();
          uploaded.put(done.info().path(), done);
        }
        publish(uploaded.remove(object.path()));
      }
    }
  }

  void publish(NarInfo info) throws IOException, InterruptedException {
    write(BinaryCache.fileOf(info.info().path()), info.print(directory), "text/x-nix-narinfo");
  }

  void publish(String name, Realisation realisation) throws IOException, InterruptedException {
    Realisation signed = realisation;
    for (SigningKey key : keys) {
      signed = key.sign(signed);
    }
    writeJson(name, RealisationJson.print(signed));
  }

  private void writeJson(String name, String text) throws IOException, InterruptedException {
    Path draft = Files.writeString(scratch.newFile(), text);
    try {
      files.write(name, draft, "application/json");
    } finally {
      Files.delete(draft);
    }
  }

  /**
   * The objects that the cache lacks. This bypasses {@link NarInfoCache}, since the cache may have
   * dropped a path.
   */
  private Deque<StoreObject> missing(List<StoreObject> objects) throws InterruptedException {
    Set<StorePath> asked = new HashSet<>();
    for (StoreObject object : objects) {
      asked.add(object.path());
      asked.addAll(object.info().references());
    }
    Set<StorePath> present = new HashSet<>();
    try (TaskGroup<Optional<StorePath>> queries =
        new TaskGroup<>(files.isRemote() ? connections : 1, () -> {})) {
      for (StorePath path : asked) {
        queries.submit(
            () ->
                index.readAfresh(BinaryCache.fileOf(path)).isEmpty()
                    ? Optional.empty()
                    : Optional.of(path));
      }
      while (queries.hasNext()) {
        queries.next().ifPresent(present::add);
      }
    }
    Deque<StoreObject> missing = new ArrayDeque<>();
    for (StoreObject object : objects) {
      if (present.add(object.path())) {
        for (StorePath reference : object.info().references()) {
          if (!present.contains(reference)) {
            throw new StoreException(
                "cannot add '%s' to the binary cache, since its reference '%s' is not valid there"
                    .formatted(directory.print(object.path()), directory.print(reference)));
          }
        }
        missing.add(object);
      }
    }
    return missing;
  }

  private NarInfo upload(StoreObject object) throws InterruptedException {
    try {
      Path work = Files.createDirectory(scratch.newFile());
      try {
        Path packed = pack(object, work);
        Hash hash = HashingSink.hashFile(packed, HashAlgorithm.SHA256);
        String url = "nar/" + hash.toNix32() + ".nar" + compression.suffix;
        files.write(url, packed, "application/x-nix-nar");
        if (listings) {
          writeJson(
              object.path().hashPart() + ".ls", NarListing.of(NarSource.of(work.resolve("tree"))));
        }
        PathInfo info = object.info();
        for (SigningKey key : keys) {
          info = key.sign(directory, info);
        }
        return new NarInfo(info, url, compression.label, hash, Files.size(packed));
      } finally {
        FileTrees.delete(work);
      }
    } catch (IOException e) {
      throw StoreException.of("adding '" + directory.print(object.path()) + "'", e);
    }
  }

  /** The NAR is also unpacked, so that nothing is signed that a store would refuse. */
  private Path pack(StoreObject object, Path work) throws IOException {
    Path tree = work.resolve("tree");
    try (InputStream nar = new BufferedInputStream(object.nar().open())) {
      NarCheck.unpack(directory, object.info(), nar, tree, false);
    }
    Path packed = work.resolve("packed");
    try (OutputStream file = new BufferedOutputStream(Files.newOutputStream(packed));
        OutputStream out = compression.compress(file, level, object.info().narSize());
        InputStream nar = new ProgressStream(NarSource.of(tree).open(), object.info(), _ -> {})) {
      nar.transferTo(out);
    }
    return packed;
  }

  private void write(String name, String text, String type)
      throws IOException, InterruptedException {
    Path draft = scratch.newFile();
    try {
      index.write(name, text, type, draft);
    } finally {
      Files.deleteIfExists(draft);
    }
  }
}
