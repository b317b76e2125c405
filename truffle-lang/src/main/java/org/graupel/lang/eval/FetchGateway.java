package org.graupel.lang.eval;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import java.net.URLDecoder;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.graupel.lang.io.SourceAccessor;
import org.graupel.lang.runtime.Errors;
import org.graupel.lang.runtime.EvalThread;
import org.graupel.lang.source.NixError;
import org.graupel.lang.store.EvalStore;
import org.graupel.lang.value.NixPath;
import org.graupel.store.Bytes;
import org.graupel.store.ContentAddress;
import org.graupel.store.Copier;
import org.graupel.store.Fetcher;
import org.graupel.store.Hash;
import org.graupel.store.Input;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.StoreUri;
import org.graupel.store.Stores;
import org.graupel.store.internal.nar.NarCheck;
import org.graupel.store.internal.spi.FetcherService;
import org.jspecify.annotations.Nullable;

/** An evaluation's way to the fetchers. It refuses what the evaluation may not reach. */
public final class FetchGateway implements FetcherService.Scope {
  private static final Pattern LOCAL =
      Pattern.compile("(?:(?:[a-z]+\\+)?file|path):(?://)?([^?#]*).*", Pattern.DOTALL);

  private static final Set<String> OWN_TYPES =
      Set.of("file", "tarball", "path", "git", "hg", "github", "gitlab", "sourcehut", "indirect");

  /** Every spelling of {@code ..} that some server or library resolves. */
  private static final Pattern PARENT_SEGMENT =
      Pattern.compile("(?i)(?:^|[/\\\\]|%2f|%5c)(?:\\.|%2e){2}(?:$|[/\\\\;]|%2f|%5c|%3f|%23)");

  private static final Pattern FORGE = Pattern.compile("(?:github|gitlab|sourcehut):");
  private static final Pattern OTHER_HOST = Pattern.compile("[?&]host=");

  /** What may stand before the scheme in an entry of {@code allowed-uris}. */
  private static final List<String> TYPE_PREFIXES = List.of("", "file+", "tarball+", "git+");

  private interface Fetch<T> {
    T run() throws InterruptedException;
  }

  private final EvalSettings settings;
  private final EvalStore store;
  private final SourceAccessor files;
  private final HostFiles hostFiles;
  private final AmbientInputs ambient;
  private final EvalEnvironment environment;
  private final Supplier<FlakeResolver> flakes;
  private final @Nullable FetchGateway parent;

  /** The inputs on this machine that were fetched without a pin, and what they gave. */
  private final Map<Input, Fetcher.Fetched> workingTrees = new ConcurrentHashMap<>();

  private final Map<Input, Fetcher.Fetched> fetched = new ConcurrentHashMap<>();

  FetchGateway(
      EvalEnvironment environment,
      EvalSettings settings,
      EvalStore store,
      SourceAccessor files,
      HostFiles hostFiles,
      AmbientInputs ambient,
      Supplier<FlakeResolver> flakes,
      @Nullable FetchGateway parent) {
    this.parent = parent;
    this.environment = environment;
    this.settings = settings;
    this.store = store;
    this.files = files;
    this.hostFiles = hostFiles;
    this.ambient = ambient;
    this.flakes = flakes;
  }

  public FlakeResolver flakeResolver() {
    return flakes.get();
  }

  /** Where the relative paths in the host's references start. */
  public Path workingDirectory() {
    return environment.workingDirectory();
  }

  public FetcherService fetching() {
    return environment.fetching().get();
  }

  /** The URL that {@code channel:NAME} stands for; any other stays. */
  public static String expandChannel(String url) {
    return url.startsWith("channel:")
        ? "https://channels.nixos.org/" + url.substring("channel:".length()) + "/nixexprs.tar.xz"
        : url;
  }

  @Override
  public void protect(StorePath path) {
    store.keep(path);
  }

  @Override
  public boolean substitute(StorePath path) {
    return store.substitute(path);
  }

  @Override
  public void checkAllowed(String url) {
    boolean restricted = settings.restricted();
    if (isListed(url)) {
      return;
    }
    Matcher local = LOCAL.matcher(url);
    if (url.startsWith("/") || local.matches()) {
      if (!environment.grants().contains(EvalEnvironment.Grant.LOCAL_FETCHES)) {
        throw new NixError(
            NixError.Kind.DENIED,
            "access to URI '"
                + url
                + "' is forbidden because the host has not granted this machine's files");
      }
      if (restricted || environment.readable() != null) {
        // The fetcher opens these very bytes, so none may be lost on the way to the check.
        byte[] file =
            url.startsWith("/") ? Bytes.utf8(url).unsafeArray() : unescape(local.group(1));
        NixPath tree = files.resolve(hostFiles.workingDirectory().resolve(file));
        files.checkTreeAllowed(tree);
        // The fetchers read the machine's files, which a grant on another file system does not
        // cover.
        if (!environment.workingDirectory().getFileSystem().equals(FileSystems.getDefault())
            && store.directory().enclosing(tree.toString()).isEmpty()) {
          throw new NixError(
              NixError.Kind.DENIED,
              "cannot fetch '" + tree + "', which is not on the default file system");
        }
      }
    } else if (restricted || !environment.grants().contains(EvalEnvironment.Grant.NETWORK)) {
      throw new NixError(
          NixError.Kind.DENIED,
          "access to URI '"
              + withoutLogin(url)
              + "' is forbidden "
              + (restricted
                  ? "in restricted mode"
                  : "because the host has not granted the network"));
    }
  }

  /**
   * Whether {@code allowed-uris} has a prefix of the URL. In Nix's restricted mode that is all that
   * counts. Where the setting is the host's grant, the rest must not lead out of the prefix.
   */
  private boolean isListed(String url) {
    boolean isGrant = environment.readable() != null || !hasNetwork();
    return (isGrant || settings.restricted())
        && settings.allowedUris().stream()
            .anyMatch(prefix -> covers(prefix, url) && !(isGrant && escapes(prefix, url)));
  }

  private boolean hasNetwork() {
    return environment.grants().contains(EvalEnvironment.Grant.NETWORK);
  }

  private static boolean escapes(String prefix, String url) {
    String rest = url.substring(prefix.length());
    return PARENT_SEGMENT.matcher(rest.replaceFirst("(?s)[?#].*", "")).find()
        || (FORGE.matcher(url).lookingAt() && OTHER_HOST.matcher(rest).find());
  }

  /** A fetch that Nix code asked for, where only {@code allowed-uris} opens the network. */
  private final class ListedOnly implements FetcherService.Scope {
    @Override
    public void checkAllowed(String location) {
      FetchGateway.this.checkAllowed(location);
    }

    @Override
    public void protect(StorePath path) {
      FetchGateway.this.protect(path);
    }

    @Override
    public boolean substitute(StorePath path) {
      return FetchGateway.this.substitute(path);
    }

    @Override
    public Consumer<String> redirectCheck() {
      return target -> {
        if (TYPE_PREFIXES.stream().noneMatch(type -> isListed(type + target))) {
          throw new NixError(
              NixError.Kind.DENIED,
              "a redirect to '"
                  + target.replaceFirst("(?s)[?].*", "")
                  + "' is forbidden because 'allowed-uris' does not cover it");
        }
      };
    }
  }

  private FetcherService.Scope scopeOfCode() {
    return hasNetwork() ? this : new ListedOnly();
  }

  private static byte[] unescape(String path) {
    String bytes = new String(Bytes.utf8(path.replace("+", "%2B")).unsafeArray(), ISO_8859_1);
    return URLDecoder.decode(bytes, ISO_8859_1).getBytes(ISO_8859_1);
  }

  /** A prefix covers whole components, or a whole scheme. */
  private static boolean covers(String prefix, String url) {
    boolean open = prefix.endsWith("/") || prefix.matches("[a-z][a-z0-9+.-]*:");
    return url.equals(prefix) || url.startsWith(open ? prefix : prefix + "/");
  }

  private static String withoutLogin(String url) {
    return url.replaceFirst("://[^/?#]*@", "://");
  }

  /** An input type that the host added has no URL to check; adding its fetcher was the grant. */
  private void checkAllowed(Input input) {
    if (OWN_TYPES.contains(input.type())) {
      checkAllowed(fetching().toUrl(input));
    }
  }

  /** A fetcher reads real files, so a store path that is still queued is written first. */
  private void writeLocal(String location) {
    store
        .directory()
        .enclosing(location.replaceFirst("^file:(//)?", ""))
        .ifPresent(path -> store.write(List.of(path)));
  }

  /** The tree of a remote input that is pinned by its hash and commit, if the store has it. */
  public @Nullable StorePath pinned(Input input) {
    boolean complete =
        input.type().equals("file")
            || input.type().equals("tarball")
            || input.text("rev").isPresent();
    if (!complete
        || input.narHash().isEmpty()
        || input.type().equals("path")
        || input.text("url").orElse("").startsWith("file:")) {
      return null;
    }
    StorePath path =
        store
            .directory()
            .fixedOutputPath(
                input.text("name").orElse("source"),
                new ContentAddress(ContentAddress.Method.NAR, input.narHash().orElseThrow()));
    if (settings.restricted()) {
      checkAllowed(input);
    }
    return store.isValid(path) ? path : null;
  }

  /** The unpacked archive that an entry of the search path names. */
  StorePath tarball(String url) {
    return fetch(entry(url)).path();
  }

  /** The same for a URL that the host itself has named, which needs no grant. */
  public StorePath grantedTarball(String url) {
    return granted(entry(url)).path();
  }

  private Input entry(String url) {
    return url.startsWith("flake:")
        ? flakes.get().resolveLookupPath(url.substring("flake:".length()))
        : Input.of("tarball").with("url", expandChannel(url));
  }

  /** Fetches, as it is now, an input that the host itself has named. */
  public Fetcher.Fetched granted(Input input) {
    return fetchNow(input, this);
  }

  private Fetcher.Fetched fetchNow(Input input, FetcherService.Scope scope) {
    writeLocal(input.text("path").orElse(input.text("url").orElse("")));
    Fetcher.Fetched tree = await(() -> fetching().fetch(input, scope));
    if (input.narHash().isEmpty() && !fetching().isLocked(input)) {
      ambient.unrepeatable();
      if (input.type().equals("path") || LOCAL.matcher(input.text("url").orElse("")).matches()) {
        workingTrees.putIfAbsent(input, tree);
      }
    }
    store.relyOn(tree.path());
    return tree;
  }

  /** Whether an entry of the search path is one to download. */
  static boolean isUrl(String entry) {
    return entry.startsWith("channel:")
        || entry.startsWith("flake:")
        || entry.startsWith("http://")
        || entry.startsWith("https://")
        || entry.startsWith("file://");
  }

  private Fetcher.@Nullable Fetched known(Input input) {
    Fetcher.Fetched tree = fetched.get(input);
    return tree != null || parent == null ? tree : parent.known(input);
  }

  /**
   * Whether this evaluation or an ancestor has fetched from a folder or repository on this machine.
   */
  public boolean hasWorkingTrees() {
    return !workingTrees.isEmpty() || (parent != null && parent.hasWorkingTrees());
  }

  /** Fetches again the working trees that the ancestors of this fork have, and compares. */
  public boolean areWorkingTreesCurrent() {
    for (FetchGateway ancestor = parent; ancestor != null; ancestor = ancestor.parent) {
      for (Map.Entry<Input, Fetcher.Fetched> tree : ancestor.workingTrees.entrySet()) {
        try {
          if (!granted(tree.getKey()).equals(tree.getValue())) {
            return false;
          }
        } catch (NixError e) {
          if (e.kind() != NixError.Kind.STORE) {
            throw e;
          }
          return false;
        }
      }
    }
    return true;
  }

  /** Fetches an input, once in an evaluation. */
  public Fetcher.Fetched fetch(Input input) {
    Fetcher.Fetched known = known(input);
    if (known == null) {
      if (settings.restricted()
          || environment.readable() != null
          || environment.grants().size() < EvalEnvironment.Grant.values().length) {
        checkAllowed(input);
      }
      known = fetchNow(input, scopeOfCode());
      fetched.put(input, known);
    }
    return known;
  }

  /** A file or an unpacked archive. One with a known hash that is in the store is not fetched. */
  public StorePath download(String url, String name, boolean unpack, @Nullable Hash expected) {
    ContentAddress.Method method = unpack ? ContentAddress.Method.NAR : ContentAddress.Method.FLAT;
    StorePath wanted =
        expected == null
            ? null
            : store.directory().fixedOutputPath(name, new ContentAddress(method, expected));
    if (wanted != null && (store.isValid(wanted) || substitute(wanted))) {
      return wanted;
    }
    writeLocal(url);
    StorePath path =
        await(
            () ->
                unpack
                    ? fetching()
                        .fetch(
                            Input.of("tarball").with("url", url).with("name", name), scopeOfCode())
                        .path()
                    : fetching().download(url, name, scopeOfCode()));
    store.relyOn(path);
    if (expected == null) {
      ambient.unrepeatable();
    } else if (!path.equals(wanted)) {
      Hash actual =
          requireNonNull(Stores.pathInfo(environment.store(), path).contentAddress()).hash();
      throw NixError.evaluation(
          "hash mismatch in file downloaded from '"
              + withoutLogin(url)
              + "':\n  specified: sha256:"
              + expected.toNix32()
              + "\n  got:       sha256:"
              + actual.toNix32());
    }
    return path;
  }

  /**
   * Copies a closure from a binary cache, renamed after its contents if asked, and returns its
   * root.
   */
  public StorePath closure(String url, StorePath path, boolean rename) {
    checkAllowed(url);
    ambient.unrepeatable();
    return await(
        () -> {
          StoreUri given = StoreUri.parse(url);
          StoreUri uri =
              new StoreUri(
                  given.scheme(),
                  given.location(),
                  Map.of(
                      "store",
                      store.directory().path(),
                      "confined",
                      Boolean.toString(!hasNetwork())));
          try (Store cache = Stores.open(uri, environment.peers())) {
            Copier copier = new Copier(cache, environment.store(), environment.peers(), _ -> {});
            if (rename) {
              return copier.copyContentAddressed(path);
            }
            copier.copyClosure(List.of(path), Copier.Signatures.CHECK);
            return path;
          }
        });
  }

  /** Whether a valid path is named after its contents. */
  public boolean isContentAddressed(StorePath path) {
    store.write(List.of(path));
    return await(
        () ->
            NarCheck.isContentAddressed(
                store.directory(), Stores.pathInfo(environment.store(), path)));
  }

  private static <T> T await(Fetch<T> fetch) {
    try {
      return fetch.run();
    } catch (InterruptedException e) {
      throw Errors.cancelled();
    } catch (StoreException e) {
      EvalThread.current().checkCancelled();
      throw new NixError(NixError.Kind.STORE, requireNonNull(e.getMessage()), e);
    }
  }
}
