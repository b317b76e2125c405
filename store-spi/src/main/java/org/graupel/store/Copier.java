package org.graupel.store;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import org.graupel.store.internal.copy.ContentAddressRewriter;
import org.graupel.store.internal.copy.PathImporter;
import org.graupel.store.internal.copy.ProgressStream;
import org.graupel.store.internal.crypto.SignaturePolicy;
import org.graupel.store.internal.settings.NixSettings;
import org.graupel.store.internal.spi.SelfBuildingStore;
import org.graupel.store.internal.spi.SubstituterStore;
import org.graupel.store.internal.util.TaskGroup;
import org.jspecify.annotations.Nullable;

/**
 * Copies paths between stores of any kind, several at a time. Thread-safe.
 *
 * <p>It obeys {@code trusted-public-keys}, {@code secret-key-files}, {@code require-sigs} and
 * {@code max-substitution-jobs}. Every method may throw {@link StoreException}, after which some of
 * the paths may have been added.
 */
public final class Copier {
  /** Whether to check signatures. */
  public enum Signatures {
    /**
     * A path must be content-addressed or signed by a trusted key. A daemon goes by its own keys,
     * and a binary cache takes anything.
     */
    CHECK,
    /** Paths need no signature, unless the target is a daemon that does not trust the user. */
    IGNORE
  }

  private final Store from;
  private final Store to;
  private final NixSettings settings;
  private final Consumer<BuildEvent> events;
  private final boolean substituting;

  /**
   * A copier between two stores, which the caller closes. {@code events} is called from several
   * threads.
   *
   * @throws StoreException if the stores have different store directories
   */
  public Copier(Store from, Store to, StoreContext context, Consumer<BuildEvent> events) {
    this(from, to, new NixSettings(context.settings()), events, false);
  }

  private Copier(
      Store from,
      Store to,
      NixSettings settings,
      Consumer<BuildEvent> events,
      boolean substituting) {
    if (!from.directory().equals(to.directory())) {
      throw new StoreException(
          "cannot copy paths of '" + from.directory() + "' to a store of '" + to.directory() + "'");
    }
    this.from = from;
    this.to = to;
    this.settings = settings;
    this.events = events;
    this.substituting = substituting;
  }

  /** A copier that lets a daemon first take what it can from its own substituters. */
  public Copier substituting() {
    return new Copier(from, to, settings, events, true);
  }

  /**
   * Copies paths with all that they refer to.
   *
   * @throws StoreException if a path is not valid in the source, lacks a trusted signature, or
   *     cannot be transferred
   * @throws InterruptedException if the thread is interrupted while it waits
   */
  public void copyClosure(Collection<StorePath> paths, Signatures signatures)
      throws InterruptedException {
    try (var _ = protect(from, paths)) {
      transfer(closure(paths), signatures);
    }
  }

  /**
   * Copies the paths of realisations with all that they refer to, and then the realisations, if the
   * target can keep them.
   *
   * @throws StoreException as {@link #copyClosure} does, or if a realisation lacks a trusted
   *     signature
   * @throws InterruptedException if the thread is interrupted while it waits
   */
  public void copyRealisations(Collection<Realisation> realisations, Signatures signatures)
      throws InterruptedException {
    RealisationStore target = to.capability(RealisationStore.class).orElse(null);
    if (target != null
        && signatures == Signatures.CHECK
        && to.capability(SubstituterStore.class).isEmpty()) {
      realisations.stream()
          .filter(each -> target.queryRealisation(each.id()).isEmpty())
          .forEach(new SignaturePolicy(settings, to)::require);
    }
    List<StorePath> paths = realisations.stream().map(Realisation::path).toList();
    try (var _ = protect(to, paths)) {
      copyClosure(paths, signatures);
      if (target != null) {
        realisations.forEach(target::addRealisation);
      }
    }
  }

  /**
   * Copies only these paths. The target must already have their other references.
   *
   * @throws StoreException as {@link #copyClosure} does, or if the target lacks a reference
   * @throws InterruptedException if the thread is interrupted while it waits
   */
  public void copy(Collection<StorePath> paths, Signatures signatures) throws InterruptedException {
    try (var _ = protect(from, paths)) {
      transfer(
          PathInfo.sorted(paths.stream().map(path -> Stores.pathInfo(from, path)).toList()),
          signatures);
    }
  }

  /**
   * Copies a closure with each path renamed after its contents, so that none needs a signature.
   *
   * @return the new name of {@code path}
   * @throws StoreException if a path is not valid in the source, or cannot be transferred
   * @throws InterruptedException if the thread is interrupted while it waits
   */
  public StorePath copyContentAddressed(StorePath path) throws InterruptedException {
    return requireNonNull(copyContentAddressed(List.of(path)).get(path));
  }

  /**
   * Like {@link #copyContentAddressed(StorePath)} for several paths.
   *
   * @return the new name of each path in their closure
   * @throws StoreException if a path is not valid in the source, or cannot be transferred
   * @throws InterruptedException if the thread is interrupted while it waits
   */
  public Map<StorePath, StorePath> copyContentAddressed(Collection<StorePath> paths)
      throws InterruptedException {
    try (var _ = protect(from, paths)) {
      return ContentAddressRewriter.copy(from, to, closure(paths));
    }
  }

  /** Asks many at once, since each answer of a cache takes a round trip. */
  private List<PathInfo> closure(Collection<StorePath> paths) throws InterruptedException {
    if (from.capability(SubstituterStore.class).isEmpty()) {
      return Stores.closure(from, paths);
    }
    List<PathInfo> infos = new ArrayList<>();
    Set<StorePath> seen = new HashSet<>();
    try (TaskGroup<PathInfo> queries =
        new TaskGroup<>(SubstituterStore.connections(settings), () -> {})) {
      for (Collection<StorePath> next = paths; ; next = infos.getLast().references()) {
        next.stream()
            .filter(seen::add)
            .forEach(path -> queries.submit(() -> Stores.pathInfo(from, path)));
        if (!queries.hasNext()) {
          return PathInfo.sorted(infos);
        }
        infos.add(queries.next());
      }
    }
  }

  private void transfer(List<PathInfo> infos, Signatures signatures) throws InterruptedException {
    if (to.capability(SubstituterStore.class).isPresent()) {
      // It finds out by itself what it lacks, and not from remembered answers.
      stream(infos, to::add);
      return;
    }
    List<StorePath> paths = infos.stream().map(PathInfo::path).toList();
    try (var _ = protect(to, paths)) {
      SelfBuildingStore daemon = to.capability(SelfBuildingStore.class).orElse(null);
      if (daemon != null) {
        if (substituting) {
          daemon.substitute(paths);
        }
        stream(infos, signatures == Signatures.CHECK ? daemon::addIfTrusted : to::add);
        return;
      }
      List<PathInfo> missing = infos.stream().filter(info -> !to.isValid(info.path())).toList();
      if (signatures == Signatures.CHECK) {
        missing.forEach(new SignaturePolicy(settings, to)::require);
      }
      new PathImporter(to, PathImporter.jobs(settings), events, () -> {})
          .addOrThrow(
              missing.stream().map(info -> new PathImporter.Offer(info, from)).toList(), null);
    }
  }

  private void stream(List<PathInfo> infos, Consumer<List<StoreObject>> adder) {
    Queue<StorePath> sent = new ConcurrentLinkedQueue<>();
    List<StoreObject> objects = new ArrayList<>();
    for (PathInfo info : infos) {
      NarSource nar =
          () -> {
            sent.add(info.path());
            events.accept(new BuildEvent.CopyStarted(info.path(), from.uri(), to.uri()));
            return new ProgressStream(from.nar(info.path()).open(), info, events);
          };
      objects.add(new StoreObject(info.withRegistrationTime(null).withUltimate(false), nar));
    }
    adder.accept(objects);
    sent.forEach(path -> events.accept(new BuildEvent.CopyFinished(path)));
  }

  private static RootStore.@Nullable TemporaryRoots protect(
      Store store, Collection<StorePath> paths) {
    RootStore.TemporaryRoots roots =
        store.capability(RootStore.class).map(RootStore::openTemporaryRoots).orElse(null);
    if (roots != null) {
      try {
        roots.add(paths);
      } catch (RuntimeException e) {
        roots.close();
        throw e;
      }
    }
    return roots;
  }
}
