package org.graupel.store;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.TreeSet;
import org.graupel.store.internal.derivation.DerivationReader;
import org.graupel.store.internal.derivation.InputAdder;
import org.graupel.store.internal.derivation.OutputFinder;
import org.graupel.store.internal.spi.SelfBuildingStore;
import org.graupel.store.internal.spi.SignatureStore;
import org.graupel.store.internal.spi.SplitStore;
import org.graupel.store.internal.util.PathCodec;

/** Opens stores, and has the operations that work on any {@link Store}. Thread-safe. */
public final class Stores {
  private static final Set<String> REMOTE_SCHEMES =
      Set.of("file", "http", "https", "daemon", "unix", "ssh", "ssh-ng", "mounted-ssh-ng");

  private static final int MAX_LINKS = 40;

  private Stores() {}

  /**
   * Opens a store by its {@linkplain StoreUri URI}. It reads no environment variable.
   *
   * @throws StoreException if the URI is malformed, no provider has its scheme, or the store cannot
   *     be opened
   */
  public static Store open(String uri) {
    return open(StoreUri.parse(uri));
  }

  /**
   * Opens a store without settings or variables.
   *
   * @throws StoreException as {@link #open(String)} does
   */
  public static Store open(StoreUri uri) {
    return open(uri, StoreContext.EMPTY);
  }

  /**
   * Opens a store with the settings and variables that a binary cache or a daemon needs.
   *
   * @throws StoreException as {@link #open(String)} does
   */
  public static Store open(StoreUri uri, StoreContext context) {
    Set<String> known = new TreeSet<>();
    // The context loader sees an application's providers; ours works on threads that have none.
    ClassLoader[] loaders = {
      Thread.currentThread().getContextClassLoader(), Stores.class.getClassLoader()
    };
    for (ClassLoader loader : loaders) {
      for (StoreProvider provider : ServiceLoader.load(StoreProvider.class, loader)) {
        if (provider.schemes().contains(uri.scheme())) {
          return provider.open(uri, context);
        }
        known.addAll(provider.schemes());
      }
    }
    throw new StoreException(
        "cannot open a store with the unknown scheme '"
            + uri.scheme()
            + "'; "
            + (REMOTE_SCHEMES.contains(uri.scheme())
                ? "add the artifact org.graupel:graupel-store-remote"
                : "the installed schemes are " + known));
  }

  /**
   * The info of a path that must be valid.
   *
   * @throws StoreException if it is not valid
   */
  public static PathInfo pathInfo(Store store, StorePath path) {
    PathInfo info = store.queryPathInfo(path).orElse(null);
    if (info == null) {
      throw new StoreException("path '" + store.directory().print(path) + "' is not valid");
    }
    return info;
  }

  /**
   * Valid paths with all that they refer to, each after its references.
   *
   * @throws StoreException if a path is not valid
   */
  public static List<PathInfo> closure(Store store, Collection<StorePath> paths) {
    record Visit(PathInfo info, Iterator<StorePath> references) {}
    List<PathInfo> closure = new ArrayList<>();
    Set<StorePath> seen = new HashSet<>();
    ArrayDeque<Visit> open = new ArrayDeque<>();
    Iterator<StorePath> roots = paths.iterator();
    while (!open.isEmpty() || roots.hasNext()) {
      Iterator<StorePath> next = open.isEmpty() ? roots : open.getLast().references;
      if (!next.hasNext()) {
        closure.add(open.removeLast().info);
        continue;
      }
      StorePath path = next.next();
      if (seen.add(path)) {
        PathInfo info = pathInfo(store, path);
        open.add(new Visit(info, info.references().iterator()));
      }
    }
    return closure;
  }

  /**
   * Reads and parses a {@code .drv} file.
   *
   * @throws StoreException if the path is not valid, or is not a derivation
   */
  public static Derivation readDerivation(Store store, StorePath path) {
    if (!path.isDerivation()) {
      throw new StoreException("store path '" + path + "' is not a valid derivation path");
    }
    String printed = store.directory().print(path);
    if (!store.isValid(path)) {
      throw new StoreException("path '" + printed + "' is not valid");
    }
    try {
      Bytes aterm = Bytes.unsafeWrap(Files.readAllBytes(store.realPath(path)));
      return Derivation.parse(store.directory(), path, aterm);
    } catch (IOException e) {
      throw StoreException.of("reading derivation '" + printed + "'", e);
    }
  }

  /**
   * The paths of the requested outputs, as far as they are known without building. They need not be
   * valid. A content-addressed output is left out unless the store has a realisation for it.
   *
   * @param derivations the store that has the {@code .drv} files, which is usually {@code store}
   * @throws StoreException if the derivation cannot be read, or lacks a requested output
   */
  public static Map<String, StorePath> outputs(
      Store store, Store derivations, DerivedPath.Built request) {
    return new OutputFinder(store, new DerivationReader(derivations))
        .paths(request.derivation(), request.outputs());
  }

  /**
   * The derivation under which a {@link LogStore} keeps the log of a path: the deriver of an
   * output, or what a derivation with content-addressed inputs was resolved to. Empty if no deriver
   * is known.
   *
   * @throws StoreException if the store cannot be read
   */
  public static Optional<StorePath> loggedAs(Store store, StorePath path) {
    if (!path.isDerivation()) {
      return store.queryPathInfo(path).map(PathInfo::deriver);
    }
    DerivationReader reader = new DerivationReader(store);
    Optional<Derivation> resolved =
        store.isValid(path) && reader.read(path).knownOutputs().isEmpty()
            ? new OutputFinder(store, reader).resolve(path)
            : Optional.empty();
    return Optional.of(
        resolved
            .map(other -> StoreObject.derivation(store.directory(), other).path())
            .orElse(path));
  }

  /**
   * The realisations that a store has of the requested outputs, by name.
   *
   * @param derivations the store that has the {@code .drv} files, which is usually {@code store}
   * @throws StoreException if the derivation cannot be read, or lacks a requested output
   */
  public static Map<String, Realisation> realisations(
      Store store, Store derivations, DerivedPath.Built request) {
    return new OutputFinder(store, new DerivationReader(derivations))
        .realisations(request.derivation(), request.outputs());
  }

  /**
   * A view of two stores, as {@code --eval-store} makes it. An engine that is opened on it writes
   * derivations and sources to {@code evalStore}, and builds in {@code store}, which gets only the
   * sources that its builds need. Closing the view closes both.
   *
   * @throws StoreException if their store directories differ
   */
  public static Store withEvalStore(Store store, Store evalStore) {
    return new SplitStore(store, evalStore);
  }

  /**
   * Adds one object, and returns its path.
   *
   * @throws StoreException as {@link Store#add} does
   */
  public static StorePath add(Store store, StoreObject object) {
    store.add(List.of(object));
    return object.path();
  }

  /**
   * Adds a derivation that is like a valid one, but also needs these outputs of other valid
   * derivations. Its output paths are computed anew. Returns the path of its {@code .drv} file.
   *
   * @throws StoreException if a derivation is not valid or lacks an output, or the store cannot be
   *     written
   */
  public static StorePath addWithInputs(
      Store store, StorePath derivation, Map<StorePath, Set<String>> inputs) {
    Derivation extended = new InputAdder(store).add(readDerivation(store, derivation), inputs);
    return add(store, StoreObject.derivation(store.directory(), extended));
  }

  /**
   * Adds to the signatures of a valid path, in a local store, a binary cache or a daemon. They are
   * not checked.
   *
   * @throws StoreException if the path is not valid, or the store takes no signatures
   */
  public static void addSignatures(Store store, StorePath path, Set<String> signatures) {
    store
        .capability(MaintenanceStore.class)
        .<SignatureStore>map(maintenance -> maintenance::addSignatures)
        .or(() -> store.capability(SignatureStore.class))
        .orElseThrow(
            () -> new StoreException("the store '" + store.uri() + "' cannot take signatures"))
        .addSignatures(path, signatures);
  }

  /**
   * Adds a text file, as {@code builtins.toFile} does, and returns its path.
   *
   * @throws StoreException if the name is not allowed, or as {@link Store#add} does
   */
  public static StorePath addText(
      Store store, String name, Bytes contents, Set<StorePath> references) {
    return add(store, StoreObject.text(store.directory(), name, contents, references));
  }

  /**
   * Copies paths, with all that they refer to, between stores with the same directory. Unlike
   * {@link Copier}, it checks no signature.
   *
   * @throws StoreException if the store directories differ, a path is not valid, or adding fails
   */
  public static void copyClosure(Store from, Store to, Collection<StorePath> paths) {
    if (!from.directory().equals(to.directory())) {
      throw new StoreException(
          "cannot copy paths of '" + from.directory() + "' to a store of '" + to.directory() + "'");
    }
    List<StoreObject> objects = new ArrayList<>();
    for (PathInfo info : closure(from, paths)) {
      PathInfo copied = info.withRegistrationTime(null).withUltimate(false);
      objects.add(new StoreObject(copied, () -> from.nar(info.path()).open()));
    }
    to.add(objects);
  }

  /**
   * Finds the chains of references from one path to another, which need not be valid.
   *
   * @throws StoreException if {@code from} is not valid
   */
  public static DependencyChains whyDepends(Store store, StorePath from, StorePath to) {
    return new DependencyChains(store, from, to);
  }

  /**
   * The store path that a file is or lies in, following symbolic links such as {@code result}. Both
   * the store's logical directory and its real one count. Empty if the file leads to neither, or
   * cannot be read.
   */
  public static Optional<StorePath> followLinks(Store store, Path start) {
    StoreDirectory directory = store.directory();
    Path file = start.toAbsolutePath().normalize();
    try {
      for (int links = 0; links < MAX_LINKS; links++) {
        // Nix's own links name the logical path, which need not exist on this machine.
        Optional<StorePath> logical = directory.enclosing(PathCodec.toBytes(file).toText());
        if (logical.isPresent()) {
          return logical;
        }
        Path parent = file.getParent();
        if (parent == null) {
          break;
        }
        file = parent.toRealPath().resolve(file.getFileName());
        for (Path name : file) {
          Optional<StorePath> path = directory.tryParse(directory.path() + "/" + name);
          if (path.isPresent() && store.isValid(path.get())) {
            return path;
          }
        }
        file = file.resolveSibling(Files.readSymbolicLink(file)).normalize();
      }
    } catch (IOException e) {
      // The file is not a symbolic link, or the link is dangling.
    }
    return Optional.empty();
  }

  /**
   * What a daemon says of itself. Immutable.
   *
   * @param version its version of Nix; empty if it does not tell
   * @param trustsUs whether it treats this client as a trusted user
   */
  public record Peer(String version, boolean trustsUs) {}

  /**
   * Tests that a store answers. Opening a daemon or a cache makes no connection.
   *
   * @return the daemon behind the store, if there is one
   * @throws StoreException if the store cannot be reached
   */
  public static Optional<Peer> ping(Store store) {
    store.isValid(store.directory().outputPath("probe", "out", Hash.zero(HashAlgorithm.SHA256)));
    return store
        .capability(SelfBuildingStore.class)
        .map(daemon -> new Peer(daemon.nixVersion(), daemon.trustsUs()));
  }
}
