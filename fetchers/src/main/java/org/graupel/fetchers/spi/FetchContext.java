package org.graupel.fetchers.spi;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.graupel.fetchers.archive.SafeExtractor;
import org.graupel.http.FileTransfer;
import org.graupel.http.Request;
import org.graupel.store.BuildStore;
import org.graupel.store.ContentAddress;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.Input;
import org.graupel.store.Nar;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.settings.NixSettings;
import org.graupel.store.internal.spi.FetcherService;
import org.graupel.store.internal.util.ExactFolder;
import org.jspecify.annotations.Nullable;

/**
 * What one fetch works with.
 *
 * @param scope the evaluation that asks
 */
public record FetchContext(
    Store store,
    NixSettings settings,
    Map<String, String> environment,
    FileTransfer fileTransfer,
    FileTransfer.Listener listener,
    FetchCache cache,
    FetcherService.Scope scope) {
  private static final String DEFAULT_NAME = "source";

  /** Writes a tree, and returns the path within it that is to be stored. */
  @FunctionalInterface
  public interface TreeProducer {
    Path fill(Path scratch) throws IOException, InterruptedException;
  }

  public static String nameOf(Input input) {
    return input.text("name").orElse(DEFAULT_NAME);
  }

  /** A request for a URL that Nix code has named, which follows only the redirects that it may. */
  public Request request(String url) {
    return Request.get(url).withRedirectCheck(scope.redirectCheck());
  }

  /** Whether a path is valid. It is rooted first, so it stays valid for the evaluation. */
  public boolean has(StorePath path) {
    scope.protect(path);
    return store.isValid(path);
  }

  public StorePath treePath(String name, Hash narHash) {
    return store
        .directory()
        .fixedOutputPath(name, new ContentAddress(ContentAddress.Method.NAR, narHash));
  }

  /** The tree that a cache entry names, under this name; null if the store no longer has it. */
  public @Nullable StorePath recall(FetchCache.@Nullable Entry entry, String name) {
    StorePath known =
        entry == null
            ? null
            : store.directory().tryParse(entry.text("path")).filter(this::has).orElse(null);
    return known == null || known.name().equals(name)
        ? known
        : add(name, store.realPath(known), Nar.Filter.ALL);
  }

  public StorePath add(String name, Path tree, Nar.Filter filter) {
    return add(StoreObject.source(store.directory(), name, tree, filter, Set.of()));
  }

  public StorePath add(StoreObject object) {
    scope.protect(object.path());
    return Stores.add(store, object);
  }

  /**
   * Stores the tree that a producer writes to a temporary directory. The files are moved and not
   * copied if the store allows it.
   */
  public StorePath add(String name, ContentAddress.Method method, TreeProducer producer)
      throws InterruptedException {
    StorePath.checkName(name);
    BuildStore mover = store.capability(BuildStore.class).orElse(null);
    try (BuildStore.Scratch scratch = mover == null ? null : mover.openScratch();
        ExactFolder temporary = mover == null ? ExactFolder.create("graupel-fetch") : null) {
      Path files =
          producer.fill(
              scratch != null ? scratch.folder() : Objects.requireNonNull(temporary).path());
      StoreObject object =
          StoreObject.fixed(store.directory(), name, files, method, HashAlgorithm.SHA256);
      if (mover == null || has(object.path())) {
        return add(object);
      }
      try (BuildStore.Locks locks = mover.lock(List.of(object.path()))) {
        locks.register(List.of(new BuildStore.Output(object.info(), files)));
      }
      return object.path();
    } catch (IOException e) {
      throw StoreException.of("adding '" + name + "' to the store", e);
    }
  }

  public SafeExtractor extractor(Path root) throws IOException {
    return new SafeExtractor(root, settings);
  }

  /** Warns of a working tree with changes, or refuses it. */
  public void dirty(String complaint) {
    if (!settings.flag("allow-dirty", true)) {
      throw new StoreException(complaint);
    } else if (settings.flag("warn-dirty", true)) {
      listener.warn(complaint);
    }
  }
}
