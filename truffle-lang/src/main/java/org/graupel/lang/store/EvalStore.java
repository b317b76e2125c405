package org.graupel.lang.store;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.graupel.lang.cache.DependencyLog;
import org.graupel.lang.runtime.Errors;
import org.graupel.lang.runtime.EvalThread;
import org.graupel.lang.source.NixError;
import org.graupel.lang.value.NixPath;
import org.graupel.store.Bytes;
import org.graupel.store.Derivation;
import org.graupel.store.DerivedPath;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.PathInfo;
import org.graupel.store.RealisedPath;
import org.graupel.store.Realiser;
import org.graupel.store.Store;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.derivation.DerivationDraft;
import org.graupel.store.internal.derivation.DerivationHash;
import org.graupel.store.internal.derivation.DerivationSealer;
import org.jspecify.annotations.Nullable;

/**
 * The store as an evaluation sees it: what it holds, and what the evaluation has made. Making an
 * object only queues it. It is written, in a batch, when something needs it.
 */
public final class EvalStore implements AutoCloseable {
  private final Store store;
  private final Realiser realiser;
  private final boolean readOnly;
  private final @Nullable DependencyLog dependencies;
  private final PendingStoreWrites queue;

  /**
   * The store of the evaluation that this one's is a fork of. What it has made counts as made here.
   */
  private final @Nullable EvalStore parent;

  private final Map<StorePath, DerivationHash> hashes = new ConcurrentHashMap<>();
  private final AtomicReference<@Nullable DerivationSealer> spareSealer = new AtomicReference<>();
  private final Map<StorePath, Path> located = new ConcurrentHashMap<>();

  public EvalStore(
      Store store,
      Realiser realiser,
      boolean readOnly,
      boolean writesAhead,
      @Nullable DependencyLog dependencies,
      @Nullable EvalStore parent) {
    this.parent = parent;
    this.dependencies = dependencies;
    this.store = store;
    this.realiser = realiser;
    this.readOnly = readOnly;
    this.queue =
        new PendingStoreWrites(
            store, writesAhead, dependencies, parent == null ? null : parent.queue);
  }

  public StoreDirectory directory() {
    return store.directory();
  }

  public StorePath add(StoreObject object) {
    if (!readOnly) {
      queue.add(object);
    }
    return object.path();
  }

  public StorePath addText(String name, Bytes contents, Set<StorePath> references) {
    return readOnly
        ? directory().textPath(name, HashAlgorithm.SHA256.hash(contents), references)
        : add(StoreObject.text(directory(), name, contents, references));
  }

  public DerivationSealer.Sealed addDerivation(DerivationDraft draft) {
    DerivationSealer sealer = spareSealer.getAndSet(null);
    sealer = sealer != null ? sealer : new DerivationSealer(directory());
    DerivationSealer.Sealed sealed = sealer.seal(draft, this::hash, !readOnly);
    spareSealer.set(sealer);
    Bytes text = sealed.text();
    // Nixpkgs makes many derivations twice.
    if (text != null && queue.find(sealed.path()) == null) {
      addText(draft.name() + ".drv", text, draft.references());
    }
    hashes.putIfAbsent(sealed.path(), sealed.hash());
    return sealed;
  }

  /** The derivation's hash modulo fixed outputs, which enters the hashes of its dependants. */
  public DerivationHash hash(StorePath drvPath) {
    DerivationHash hash = knownHash(drvPath);
    if (hash == null) {
      hash = DerivationHash.of(directory(), derivation(drvPath), this::hash);
      hashes.put(drvPath, hash);
    }
    return hash;
  }

  private @Nullable DerivationHash knownHash(StorePath drvPath) {
    DerivationHash hash = hashes.get(drvPath);
    return hash != null || parent == null ? hash : parent.knownHash(drvPath);
  }

  public Derivation derivation(StorePath path) {
    write(List.of(path));
    return guarded(() -> Stores.readDerivation(store, path));
  }

  /** Whether the path is valid, or will be when it is needed. It then stays so. */
  public boolean isValid(StorePath path) {
    return references(path) != null;
  }

  private @Nullable Set<StorePath> references(StorePath path) {
    StoreObject queued = queue.find(path);
    if (queued != null) {
      return queued.info().references();
    }
    PathInfo info =
        guarded(
                () -> {
                  queue.protect(List.of(path));
                  return query(path);
                })
            .orElse(null);
    return info == null ? null : info.references();
  }

  private Optional<PathInfo> query(StorePath path) {
    Optional<PathInfo> info = store.queryPathInfo(path);
    if (dependencies != null) {
      dependencies.storePath(path, info.orElse(null));
    }
    return info;
  }

  /** Notes that a result rests on a path that something else has made valid. */
  public void relyOn(StorePath path) {
    if (dependencies != null) {
      guard(() -> query(path));
    }
  }

  /** The references of the store object that holds this file; none if no valid one does. */
  public Set<StorePath> referencesAt(NixPath file) {
    StorePath path = directory().enclosing(file.toString()).orElse(null);
    return path == null ? Set.of() : Objects.requireNonNullElse(references(path), Set.of());
  }

  /** A valid path with all that it refers to. */
  public Set<StorePath> closure(StorePath root) {
    Set<StorePath> closure = new HashSet<>(List.of(root));
    Deque<StorePath> open = new ArrayDeque<>(closure);
    while (!open.isEmpty()) {
      StorePath next = open.remove();
      Set<StorePath> references = references(next);
      if (references == null) {
        throw invalid(next);
      }
      for (StorePath reference : references) {
        if (closure.add(reference)) {
          open.add(reference);
        }
      }
    }
    return closure;
  }

  /** Makes a path valid by substitution, unless nothing is to be written. */
  public void ensure(StorePath path) {
    if (!readOnly && !isValid(path)) {
      realise(List.of(new DerivedPath.Opaque(path)));
    }
  }

  /** Whether a binary cache has made the path valid. */
  public boolean substitute(StorePath path) {
    try {
      realise(List.of(new DerivedPath.Opaque(path)));
      return true;
    } catch (NixError e) {
      if (e.kind() != NixError.Kind.STORE) {
        throw e;
      }
      return false;
    }
  }

  public void keep(StorePath path) {
    guard(() -> queue.protect(List.of(path)));
  }

  /** Builds or substitutes, and keeps the results for as long as the evaluation lasts. */
  public List<RealisedPath> realise(List<? extends DerivedPath> requests) {
    protect(requests);
    List<RealisedPath> results =
        guarded(
            () -> {
              try {
                return realiser.realise(requests);
              } catch (InterruptedException e) {
                throw Errors.cancelled();
              }
            });
    List<StorePath> paths = results.stream().flatMap(result -> result.paths().stream()).toList();
    guard(() -> queue.protect(paths));
    paths.forEach(this::relyOn);
    return results;
  }

  /** Writes what these requests need, and keeps what they will make from the garbage collector. */
  public void protect(List<? extends DerivedPath> requests) {
    List<StorePath> wanted = new ArrayList<>();
    List<StorePath> outputs = new ArrayList<>();
    for (DerivedPath request : requests) {
      wanted.add(
          request instanceof DerivedPath.Built built
              ? built.derivation()
              : ((DerivedPath.Opaque) request).path());
    }
    write(wanted);
    for (DerivedPath request : requests) {
      if (request instanceof DerivedPath.Built built) {
        Derivation derivation = derivation(built.derivation());
        outputs.addAll(derivation.knownOutputs().values());
        if (dependencies != null && derivation.isImpure()) {
          dependencies.unrepeatable();
        }
      }
    }
    wanted.forEach(this::relyOn);
    outputs.addAll(wanted);
    if (dependencies != null) {
      dependencies.keep(outputs);
    }
    guard(() -> queue.protect(outputs));
  }

  /** Where the files of a valid path are, or null. */
  public @Nullable Path files(StorePath path) {
    Path files = located.get(path);
    if (files == null && isValid(path)) {
      write(List.of(path));
      files = guarded(() -> store.realPath(path));
      located.put(path, files);
    }
    return files;
  }

  /** Writes those of these paths that are queued, with what they refer to. */
  public void write(Collection<StorePath> paths) {
    guard(() -> queue.write(paths));
  }

  /** Leaves this fork's objects to its parent, which will write them and keep their roots. */
  public void handQueueToParent() {
    guard(queue::handToParent);
  }

  public void writeAll() {
    guard(queue::writeAll);
  }

  public NixError invalid(StorePath path) {
    return NixError.evaluation("path '" + directory().print(path) + "' is not valid")
        .hint(
            readOnly
                ? "This evaluation writes nothing to the store. With nix-instantiate, add '--read-write-mode'."
                : null);
  }

  private static void guard(Runnable operation) {
    guarded(
        () -> {
          operation.run();
          return true;
        });
  }

  private static <T> T guarded(Supplier<T> operation) {
    try {
      return operation.get();
    } catch (StoreException e) {
      EvalThread.current().checkCancelled();
      throw new NixError(NixError.Kind.STORE, requireNonNull(e.getMessage()), e);
    }
  }

  @Override
  public void close() {
    queue.close();
  }
}
