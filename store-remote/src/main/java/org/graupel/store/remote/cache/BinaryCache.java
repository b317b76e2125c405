package org.graupel.store.remote.cache;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.graupel.http.FileTransfer;
import org.graupel.http.NarCompression;
import org.graupel.store.LogStore;
import org.graupel.store.NarSource;
import org.graupel.store.PathInfo;
import org.graupel.store.QueryStore;
import org.graupel.store.Realisation;
import org.graupel.store.RealisationStore;
import org.graupel.store.Store;
import org.graupel.store.StoreContext;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.StoreUri;
import org.graupel.store.Stores;
import org.graupel.store.internal.copy.ProgressStream;
import org.graupel.store.internal.derivation.RealisationJson;
import org.graupel.store.internal.spi.SignatureStore;
import org.graupel.store.internal.spi.SubstituterStore;
import org.graupel.store.internal.util.TaskGroup;
import org.graupel.store.remote.util.UnpackedPathCache;
import org.jspecify.annotations.Nullable;

/** A store of compressed NARs and their {@code .narinfo} files. */
public final class BinaryCache
    implements Store, SubstituterStore, LogStore, RealisationStore, SignatureStore {
  private static final int MAX_OFFERED = 20_000;

  private final StoreDirectory directory;
  private final CacheBackend files;
  private final NarInfoCache index;
  private final UnpackedPathCache unpacked = new UnpackedPathCache();
  private final Uploader uploader;
  private volatile @Nullable Integer priority;
  private volatile boolean massQuery;

  /** The narinfo of each path that a query has found, kept until the path is downloaded. */
  private final Map<StorePath, NarInfo> offered = new ConcurrentHashMap<>();

  public BinaryCache(StoreUri uri, StoreContext context, CacheBackend files) {
    this.directory = uri.directory();
    this.files = files;
    this.index = new NarInfoCache(files, context);
    this.uploader = new Uploader(uri, context, files, index, unpacked);
  }

  static String fileOf(StorePath path) {
    return path.hashPart() + ".narinfo";
  }

  @Override
  public String uri() {
    return files.url();
  }

  @Override
  public StoreDirectory directory() {
    return directory;
  }

  /** Also checks that the cache is for this store directory. */
  @Override
  public int priority() {
    Integer known = priority;
    if (known == null) {
      known = 0;
      for (String line : waitFor(() -> index.read(NarInfoCache.CACHE_INFO)).lines().toList()) {
        String value = line.substring(line.indexOf(':') + 1).strip();
        if (line.startsWith("StoreDir:") && !value.equals(directory.path())) {
          index.forget(NarInfoCache.CACHE_INFO);
          throw new StoreException(
              "binary cache '%s' holds paths of the store directory '%s', not '%s'"
                  .formatted(uri(), value, directory));
        } else if (line.startsWith("Priority:") && value.matches("-?[0-9]{1,9}")) {
          known = Integer.parseInt(value);
        } else if (line.startsWith("WantMassQuery:")) {
          massQuery = value.equals("1");
        }
      }
      priority = known;
    }
    return known;
  }

  @Override
  public boolean wantsMassQuery() {
    priority();
    return massQuery;
  }

  private Optional<NarInfo> narInfo(StorePath path) {
    priority();
    String name = fileOf(path);
    String text = waitFor(() -> index.read(name));
    try {
      return text.isEmpty()
          ? Optional.empty()
          : Optional.of(NarInfo.parse(directory, text, uri() + "/" + name))
              .filter(found -> found.info().path().equals(path));
    } catch (StoreException e) {
      index.forget(name);
      throw e;
    }
  }

  @Override
  public Optional<PathInfo> queryPathInfo(StorePath path) {
    Optional<NarInfo> found = narInfo(path);
    if (offered.size() >= MAX_OFFERED) {
      offered.clear();
    }
    found.ifPresent(info -> offered.put(path, info));
    return found.map(NarInfo::info);
  }

  @Override
  public long downloadSize(StorePath path) {
    return Optional.ofNullable(offered.get(path))
        .or(() -> narInfo(path))
        .map(NarInfo::fileSize)
        .orElse(0L);
  }

  @Override
  public void readNar(StorePath path, SubstituterStore.Reader reader) throws InterruptedException {
    NarInfo found =
        Optional.ofNullable(offered.remove(path))
            .or(() -> narInfo(path))
            .orElseThrow(() -> new Gone("path '" + directory.print(path) + "' is not valid"));
    try {
      NarCompression compression = NarCompression.named(found.compression());
      SubstituterStore.Reader unpacking =
          in -> {
            try (InputStream nar = compression.decompress(in)) {
              reader.read(nar);
            }
          };
      if (!files.read(found.url(), unpacking)) {
        throw new Gone(
            "file '"
                + FileTransfer.redact(found.url())
                + "' does not exist in binary cache '"
                + uri()
                + "'");
      }
    } catch (StoreException e) {
      // The remembered narinfo may be stale, and the NAR may now have another URL.
      index.forget(fileOf(path));
      throw e;
    }
  }

  /**
   * A caller's stream cannot restart after a broken transfer, so the NAR is downloaded to a file
   * first.
   */
  @Override
  public NarSource nar(StorePath path) {
    return () -> {
      PathInfo info = Stores.pathInfo(this, path);
      Path file = unpacked.newFile();
      try {
        readNar(
            path,
            in ->
                Files.copy(
                    new ProgressStream(in, info, _ -> {}),
                    file,
                    StandardCopyOption.REPLACE_EXISTING));
        return Files.newInputStream(file, StandardOpenOption.DELETE_ON_CLOSE);
      } catch (InterruptedException e) {
        throw interrupted(e);
      }
    };
  }

  @Override
  public Path realPath(StorePath path) {
    return unpacked.filesOf(this, path);
  }

  @Override
  public void add(List<StoreObject> objects) {
    if (!objects.isEmpty()) {
      upload(() -> uploader.add(objects));
    }
  }

  private interface Upload {
    void run() throws IOException, InterruptedException;
  }

  private void upload(Upload upload) {
    priority();
    try {
      upload.run();
    } catch (IOException e) {
      throw StoreException.of("adding to binary cache '" + uri() + "'", e);
    } catch (InterruptedException e) {
      throw interrupted(e);
    }
  }

  @Override
  public void addSignatures(StorePath path, Set<String> signatures) {
    index.forget(fileOf(path));
    NarInfo old =
        narInfo(path)
            .orElseThrow(
                () -> new StoreException("path '" + directory.print(path) + "' is not valid"));
    Set<String> all = new HashSet<>(old.info().signatures());
    all.addAll(signatures);
    upload(
        () ->
            uploader.publish(
                new NarInfo(
                    old.info().withSignatures(all),
                    old.url(),
                    old.compression(),
                    old.fileHash(),
                    old.fileSize())));
  }

  @Override
  public Optional<Realisation> queryRealisation(Realisation.Id id) {
    String text = waitFor(() -> index.fetch(fileOf(id)));
    try {
      return text.isEmpty()
          ? Optional.empty()
          : Optional.of(RealisationJson.parse(text)).filter(found -> found.id().equals(id));
    } catch (StoreException e) {
      throw new StoreException(
          "'" + uri() + "/" + fileOf(id) + "' is corrupt: " + e.getMessage(), e);
    }
  }

  /** As in Nix, the last writer wins, since a cache has no transactions. */
  @Override
  public void addRealisation(Realisation realisation) {
    Stores.pathInfo(this, realisation.path());
    Set<String> earlier =
        queryRealisation(realisation.id())
            .filter(old -> old.path().equals(realisation.path()))
            .map(Realisation::signatures)
            .orElse(Set.of());
    upload(() -> uploader.publish(fileOf(realisation.id()), realisation.withSignatures(earlier)));
  }

  private String fileOf(Realisation.Id id) {
    return escaped("realisations/" + id + ".doi");
  }

  @Override
  public <T> Optional<T> capability(Class<T> type) {
    return type.equals(QueryStore.class) && files instanceof FileCacheBackend folder
        ? Optional.of(type.cast(new FolderQueries(this, folder)))
        : Store.super.capability(type);
  }

  @Override
  public OutputStream writeLog(StorePath derivation) throws IOException {
    Path draft = unpacked.newFile();
    return new BufferedOutputStream(Files.newOutputStream(draft)) {
      @Override
      public void close() throws IOException {
        super.close();
        try {
          if (Files.exists(draft)) {
            files.write(logOf(derivation), draft, "text/plain; charset=utf-8");
          }
        } catch (InterruptedException e) {
          throw interrupted(e);
        } finally {
          Files.deleteIfExists(draft);
        }
      }
    };
  }

  @Override
  public Optional<InputStream> readLog(StorePath derivation) throws IOException {
    Path file = unpacked.newFile();
    return waitFor(
            () ->
                files.read(
                    logOf(derivation),
                    in -> Files.copy(in, file, StandardCopyOption.REPLACE_EXISTING)))
        ? Optional.of(Files.newInputStream(file, StandardOpenOption.DELETE_ON_CLOSE))
        : Optional.empty();
  }

  private String logOf(StorePath derivation) {
    return escaped("log/" + derivation);
  }

  private String escaped(String name) {
    return files.isRemote() ? name.replace("?", "%3F") : name;
  }

  private <T> T waitFor(TaskGroup.Task<T> task) {
    try {
      return task.run();
    } catch (InterruptedException e) {
      throw interrupted(e);
    }
  }

  private StoreException interrupted(InterruptedException cause) {
    Thread.currentThread().interrupt();
    return new StoreException("interrupted while using '" + uri() + "'", cause);
  }

  @Override
  public void close() {
    try (unpacked) {
      files.close();
    }
  }
}
