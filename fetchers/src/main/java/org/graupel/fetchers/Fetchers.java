package org.graupel.fetchers;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import org.graupel.fetchers.archive.SafeExtractor;
import org.graupel.fetchers.download.Archives;
import org.graupel.fetchers.download.Downloader;
import org.graupel.fetchers.download.ForgeFetcher;
import org.graupel.fetchers.download.UrlFetcher;
import org.graupel.fetchers.local.MercurialFetcher;
import org.graupel.fetchers.local.PathFetcher;
import org.graupel.fetchers.scheme.InputParser;
import org.graupel.fetchers.scheme.Url;
import org.graupel.fetchers.spi.FetchCache;
import org.graupel.fetchers.spi.FetchContext;
import org.graupel.fetchers.spi.InputFetcher;
import org.graupel.http.FileTransfer;
import org.graupel.http.Request;
import org.graupel.store.ContentAddress;
import org.graupel.store.Fetcher;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.Input;
import org.graupel.store.JavaBuilder;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.settings.NixSettings;
import org.graupel.store.internal.spi.FetcherService;
import org.graupel.store.internal.spi.FlakeRefResolver;
import org.graupel.store.internal.util.FileTrees;
import org.jspecify.annotations.Nullable;

/** Fetches inputs into one store, each with the fetcher of its type. Thread-safe. */
public final class Fetchers implements FetcherService, AutoCloseable {
  /** Marks an input from a lock file, whose attributes are complete. */
  static final String FINAL = "__final";

  private final Store store;
  private final NixSettings settings;
  private final Map<String, String> environment;
  private final InputParser parser;
  private final List<Fetcher> fromHost;
  private final FileTransfer.Listener listener;
  private final FetchCache cache;
  private @Nullable FileTransfer fileTransfer;

  /**
   * The embedder's fetchers take precedence over the built-in ones. If two handle one type, the
   * earlier is used.
   */
  public Fetchers(
      Store store,
      NixSettings settings,
      Map<String, String> environment,
      List<Fetcher> fromHost,
      FileTransfer.Listener listener) {
    this.store = store;
    this.settings = settings;
    this.environment = environment;
    this.parser = new InputParser(settings.words("experimental-features", "").contains("flakes"));
    this.fromHost = List.copyOf(fromHost);
    this.listener = listener;
    this.cache = new FetchCache(settings, environment);
  }

  @Override
  public Input check(Input input) {
    return parser.check(input);
  }

  @Override
  public Input parseUrl(String url) {
    return parser.fromUrl(Url.parse(url), true);
  }

  @Override
  public Input parseFlakeRef(String reference) {
    return parser.parseFlakeRef(reference);
  }

  @Override
  public String toUrl(Input input) {
    return parser.toUrl(input).toString();
  }

  @Override
  public FlakeRefResolver flakes() {
    return new FlakeReferences(settings, environment);
  }

  @Override
  public boolean isLocked(Input input) {
    return parser.isLocked(input);
  }

  @Override
  public Fetcher.Fetched fetch(Input input, Scope scope) throws InterruptedException {
    FetchContext context = context(scope);
    StorePath pinned =
        input
            .narHash()
            .map(hash -> context.treePath(FetchContext.nameOf(input), hash))
            .orElse(null);
    if (pinned != null && input.flag(FINAL) && (context.has(pinned) || scope.substitute(pinned))) {
      return new Fetcher.Fetched(pinned, input);
    }
    Fetcher.Fetched fetched = dispatch(input, context);
    scope.protect(fetched.path());
    Hash actual = Stores.pathInfo(store, fetched.path()).narHash();
    if (!input.narHash().orElse(actual).equals(actual)) {
      throw new StoreException(
          "NAR hash mismatch in input '"
              + show(input)
              + "', expected '"
              + input.narHash().orElseThrow()
              + "' but got '"
              + actual
              + "'");
    }
    for (String name : List.of("lastModified", "rev", "revCount")) {
      Object expected = input.attributes().get(name);
      Object found = fetched.locked().attributes().get(name);
      if (expected != null
          && found != null
          && !expected.toString().equalsIgnoreCase(found.toString())) {
        throw new StoreException(
            "'"
                + name
                + "' attribute mismatch in input '"
                + show(input)
                + "', expected "
                + expected
                + ", got "
                + found);
      }
    }
    return new Fetcher.Fetched(
        fetched.path(),
        (input.flag(FINAL) ? input : fetched.locked()).with("narHash", actual.toSri()));
  }

  private Fetcher.Fetched dispatch(Input input, FetchContext context) throws InterruptedException {
    for (Fetcher fetcher : fromHost) {
      if (fetcher.types().contains(input.type())) {
        return fetcher.fetch(input, store);
      }
    }
    InputFetcher own =
        switch (input.type()) {
          case "file", "tarball" -> new UrlFetcher();
          case "path" -> new PathFetcher();
          case "github", "gitlab", "sourcehut" -> new ForgeFetcher();
          case "hg" -> new MercurialFetcher();
          case "git" ->
              ServiceLoader.load(InputFetcher.class, Fetchers.class.getClassLoader())
                  .findFirst()
                  .orElseThrow(
                      () ->
                          new StoreException(
                              "fetching from Git needs the artifact org.graupel:graupel-fetchers-git"));
          default ->
              throw new StoreException(
                  "there is no fetcher for inputs of type '" + input.type() + "'");
        };
    return own.fetch(input, context);
  }

  private String show(Input input) {
    return parser.knows(input) ? FileTransfer.redact(toUrl(input)) : input.type();
  }

  @Override
  public StorePath download(String url, String name, Scope scope) throws InterruptedException {
    FetchContext context = context(scope);
    if (fromHost.stream().noneMatch(fetcher -> fetcher.types().contains("file"))) {
      return new Downloader(context).file(context.request(url), name);
    }
    Path file = store.realPath(fetch(Input.of("file").with("url", url), scope).path());
    return context.add(
        StoreObject.fixed(
            store.directory(), name, file, ContentAddress.Method.FLAT, HashAlgorithm.SHA256));
  }

  /**
   * Downloads a URL into an empty folder, past the cache. Returns the file or, with {@code unpack},
   * the archive's tree or its single top-level entry.
   */
  public Path downloadTo(Path folder, String url, boolean unpack)
      throws IOException, InterruptedException {
    Path file = folder.resolve("download");
    fileTransfer()
        .send(
            Request.get(url),
            response -> Files.copy(response.body(), file, StandardCopyOption.REPLACE_EXISTING));
    if (!unpack) {
      return file;
    }
    Path tree = folder.resolve("tree");
    Archives.unpack(file, new SafeExtractor(tree, settings));
    List<Path> top = FileTrees.children(tree);
    if (top.isEmpty()) {
      throw new StoreException("archive '" + FileTransfer.redact(url) + "' is empty");
    }
    return top.size() == 1 ? top.getFirst() : tree;
  }

  /** The builder {@code builtin:fetchurl}. */
  public void fetchUrl(JavaBuilder.Job job) throws IOException, InterruptedException {
    new BuiltinBuilders(fileTransfer(), settings).fetchUrl(job);
  }

  /** The builder {@code builtin:unpack-channel}. */
  public void unpackChannel(JavaBuilder.Job job) throws IOException {
    new BuiltinBuilders(fileTransfer(), settings).unpackChannel(job);
  }

  private FetchContext context(Scope scope) {
    return new FetchContext(store, settings, environment, fileTransfer(), listener, cache, scope);
  }

  private synchronized FileTransfer fileTransfer() {
    if (fileTransfer == null) {
      fileTransfer = new FileTransfer(settings, environment, listener);
    }
    return fileTransfer;
  }

  @Override
  public synchronized void close() {
    try (cache) {
      if (fileTransfer != null) {
        fileTransfer.close();
      }
    }
  }
}
