package org.graupel.runtime.substitution;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.graupel.runtime.config.BuildSettings;
import org.graupel.store.ContentAddress;
import org.graupel.store.Nar;
import org.graupel.store.PathInfo;
import org.graupel.store.Realisation;
import org.graupel.store.RealisationStore;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.StoreUri;
import org.graupel.store.Stores;
import org.graupel.store.internal.copy.PathImporter;
import org.graupel.store.internal.crypto.SignaturePolicy;
import org.graupel.store.internal.settings.NixSettings;
import org.graupel.store.internal.spi.SubstituterStore;
import org.graupel.store.internal.util.TaskGroup;
import org.jspecify.annotations.Nullable;

/** The stores that a realiser takes paths from. They are opened on first need. Thread-safe. */
public final class Substituters implements AutoCloseable {
  /** How long a substituter is skipped after a failure. Each further failure doubles it. */
  private static final long COOL_DOWN_NANOS = TimeUnit.MINUTES.toNanos(1);

  private final Store target;
  private final BuildSettings settings;
  private final List<Substituter> all = new ArrayList<>();
  private final @Nullable Store evalStore;
  private @Nullable SignaturePolicy signaturePolicy;

  /** The sources of builds are taken from {@code evalStore}, if there is one, before any other. */
  public Substituters(Store target, BuildSettings settings, @Nullable Store evalStore) {
    this.evalStore = evalStore;
    this.target = target;
    this.settings = settings;
    if (settings.substitutes) {
      new LinkedHashSet<>(settings.values.words("substituters", ""))
          .forEach(uri -> all.add(new Substituter(uri)));
    }
  }

  boolean isEmpty() {
    return all.isEmpty() && evalStore == null;
  }

  private List<Open> ranked() {
    List<Open> ranked = new ArrayList<>();
    all.forEach(substituter -> substituter.open().ifPresent(ranked::add));
    ranked.sort(Comparator.comparingLong(Open::priority));
    return ranked;
  }

  /** Finds the first substituter that has a trusted realisation of an output. */
  public Optional<Realisation> find(Realisation.Id id) {
    for (Open open : ranked()) {
      try {
        Realisation found =
            open.owner().isResting() || isForeign(open)
                ? null
                : open.store()
                    .capability(RealisationStore.class)
                    .flatMap(known -> known.queryRealisation(id))
                    .orElse(null);
        if (found != null && (open.trusted() || signaturePolicy().accepts(found))) {
          return Optional.of(found);
        } else if (found != null) {
          settings.warn(
              "ignoring the realisation '%s' from '%s': not signed by any of the keys in 'trusted-public-keys'"
                  .formatted(id, open.store().uri()));
        }
      } catch (StoreException e) {
        settings.warn(requireNonNull(e.getMessage()));
      }
    }
    return Optional.empty();
  }

  /**
   * Finds the first substituter, apart from {@code passedOver}, that has a trusted copy of a path.
   *
   * @param address that of a fixed output, by which stores with other directories know it
   * @throws StoreException if the last one fails to answer and {@code fallback} is off. Treating
   *     that as a miss could mean building a whole toolchain.
   */
  public Optional<PathImporter.Offer> find(
      StorePath path, @Nullable ContentAddress address, Set<Store> passedOver) {
    if (evalStore != null && !passedOver.contains(evalStore) && evalStore.isValid(path)) {
      return Optional.of(new PathImporter.Offer(Stores.pathInfo(evalStore, path), evalStore));
    }
    List<Open> ranked = ranked();
    ranked.removeIf(
        open -> passedOver.contains(open.store()) || (address == null && isForeign(open)));
    for (Open open : ranked) {
      boolean mustAnswer = !settings.fallback && open.equals(ranked.getLast());
      StorePath there =
          address != null && isForeign(open)
              ? open.store().directory().fixedOutputPath(path.name(), address)
              : path;
      PathInfo info = mustAnswer ? queryOrThrow(open, there) : queryOrWarn(open, there);
      if (info != null && !there.equals(path)) {
        // Unpacking checks the contents against the address, so no signature is needed.
        PathInfo own = PathInfo.of(path, new Nar.Digest(info.narHash(), info.narSize()), Set.of());
        return Optional.of(
            new PathImporter.Offer(own.withContentAddress(address), open.store(), there));
      } else if (info != null && (open.trusted() || signaturePolicy().accepts(info))) {
        return Optional.of(new PathImporter.Offer(info, open.store()));
      } else if (info != null) {
        settings.warn(
            ("ignoring substitute for '%s' from '%s': not signed by any of the keys in"
                    + " 'trusted-public-keys'")
                .formatted(target.directory().print(path), open.store().uri()));
      }
    }
    return Optional.empty();
  }

  private boolean isForeign(Open open) {
    return !open.store().directory().equals(target.directory());
  }

  /** Those of the paths that a substituter lists, if it welcomes many queries, signed or not. */
  public Set<StorePath> listed(Collection<StorePath> paths, Runnable check)
      throws InterruptedException {
    List<Open> asked =
        ranked().stream().filter(open -> open.massQuery() && !isForeign(open)).toList();
    Set<StorePath> found = new HashSet<>();
    try (TaskGroup<Optional<StorePath>> queries =
        new TaskGroup<>(SubstituterStore.connections(settings.values), check)) {
      for (StorePath path : asked.isEmpty() ? List.<StorePath>of() : paths) {
        queries.submit(
            () ->
                Optional.of(path)
                    .filter(_ -> asked.stream().anyMatch(open -> queryOrWarn(open, path) != null)));
      }
      while (queries.hasNext()) {
        queries.next().ifPresent(found::add);
      }
    }
    return found;
  }

  private @Nullable PathInfo queryOrThrow(Open open, StorePath path) {
    try {
      return open.store().queryPathInfo(path).orElse(null);
    } catch (StoreException e) {
      if (Thread.currentThread().isInterrupted()) {
        throw e;
      }
      throw new StoreException(
          "cannot ask '%s' for '%s' (to build from source instead, use '--fallback' or '--offline'): %s"
              .formatted(open.owner().name(), target.directory().print(path), e.getMessage()),
          e);
    }
  }

  private @Nullable PathInfo queryOrWarn(Open open, StorePath path) {
    try {
      return open.owner().isResting() ? null : open.store().queryPathInfo(path).orElse(null);
    } catch (StoreException e) {
      // One malformed narinfo is no reason to skip the whole cache.
      if (open.store().capability(SubstituterStore.class).isPresent()
          && !(e instanceof SubstituterStore.Unreachable)
          && !Thread.currentThread().isInterrupted()) {
        settings.warn(requireNonNull(e.getMessage()));
      } else {
        open.owner().rest(e);
      }
      return null;
    }
  }

  private synchronized SignaturePolicy signaturePolicy() {
    if (signaturePolicy == null) {
      signaturePolicy = new SignaturePolicy(settings.values, target);
    }
    return signaturePolicy;
  }

  @Override
  public void close() {
    all.forEach(Substituter::close);
  }

  private record Open(
      Substituter owner, Store store, long priority, boolean trusted, boolean massQuery) {}

  private final class Substituter {
    private final String text;
    private @Nullable Store store;
    private @Nullable Open open;
    private int failures;
    private long failedAt;

    Substituter(String text) {
      this.text = text;
    }

    /**
     * Synchronized, so that an unreachable substituter is tried once and not by every waiting
     * thread.
     */
    synchronized Optional<Open> open() {
      if (open == null && !isResting()) {
        try {
          StoreUri uri = settings.peer(text, target);
          store = store != null ? store : Stores.open(uri, settings.context);

          long own =
              store.capability(SubstituterStore.class).map(SubstituterStore::priority).orElse(0);
          long priority = new NixSettings(uri.parameters()).number("priority", own);
          boolean massQuery =
              uri.flag(
                  "want-mass-query",
                  store
                      .capability(SubstituterStore.class)
                      .filter(SubstituterStore::wantsMassQuery)
                      .isPresent());
          open = new Open(this, store, priority, uri.flag("trusted", false), massQuery);
        } catch (StoreException e) {
          rest(e);
        }
      }
      return Optional.ofNullable(open);
    }

    synchronized boolean isResting() {
      return failures > 0
          && System.nanoTime() - failedAt < COOL_DOWN_NANOS << Math.min(failures - 1, 5);
    }

    synchronized void rest(StoreException cause) {
      if (Thread.currentThread().isInterrupted()) {
        throw cause;
      } else if (!isResting()) {
        failures++;
        failedAt = System.nanoTime();
        settings.warn("doing without the substituter '" + name() + "': " + cause.getMessage());
      }
    }

    /** Its URI without a password or parameters. */
    String name() {
      return text.replaceFirst("://[^/]*:[^/]*@", "://").replaceFirst("\\?.*", "");
    }

    synchronized void close() {
      if (store != null) {
        store.close();
      }
    }
  }
}
