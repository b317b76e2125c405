package org.graupel.api;

import java.nio.file.Path;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.graupel.flake.UnlockedFlake;
import org.graupel.lang.cache.DependencyLog;
import org.graupel.lang.cache.ResultCache;
import org.graupel.lang.eval.EvalState;
import org.graupel.lang.source.NixError;
import org.graupel.lang.syntax.ExprPrinter;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixPath;
import org.graupel.store.Bytes;
import org.graupel.store.Derivation;
import org.graupel.store.RootStore;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.jspecify.annotations.Nullable;

/**
 * One evaluation: files are read and values computed at most once in it, and its values live until
 * it is closed. So do the store paths that it makes, as far as the garbage collector is concerned.
 *
 * <p>Thread-safe. Calls on one evaluation and its values take turns; use several evaluations to
 * work in parallel. Interrupting a waiting thread ends that call alone, with {@link
 * NixException.Cancelled}.
 */
public final class Evaluation implements AutoCloseable {
  private final Graupel engine;
  private volatile @Nullable EvalState state;

  /** Keeps the store paths of a result from the cache. */
  private RootStore.@Nullable TemporaryRoots roots;

  private volatile boolean closed;

  Evaluation(Graupel engine) {
    this.engine = engine;
  }

  /**
   * Returns what {@code work} returned in an earlier evaluation, of any process, if every file,
   * folder, variable and store path that it read is unchanged; its traces and warnings are then
   * told again, and no evaluator starts. Otherwise it does the work, which uses this evaluation,
   * and keeps the result.
   *
   * <p>It must be this evaluation's first use. Nothing is kept if {@code eval-cache} is off, the
   * environment names no home, the host has added builtins or fetchers, or the work reads the time,
   * another file system or an input that is not pinned.
   *
   * @param key all that the work depends on beside those reads and the configuration
   */
  public List<Bytes> remember(List<String> key, Supplier<List<Bytes>> work) {
    Configuration configuration = engine.configuration();
    ResultCache cache = configuration.resultCache(engine.store(), key);
    if (cache == null || state != null || closed) {
      return work.get();
    }
    ResultCache.Hit hit = cache.load(engine.store(), configuration.environment(), this::protect);
    if (hit != null) {
      hit.messages().forEach(configuration::report);
      return hit.result();
    }
    DependencyLog dependencies = new DependencyLog();
    if (!start(dependencies)) {
      return work.get();
    }
    List<Bytes> result = List.copyOf(work.get());
    cache.save(dependencies, result);
    return result;
  }

  private synchronized void protect(List<StorePath> paths) {
    if (roots == null && !paths.isEmpty()) {
      roots =
          engine
              .store()
              .capability(RootStore.class)
              .map(RootStore::openTemporaryRoots)
              .orElse(null);
    }
    if (roots != null) {
      roots.add(paths);
    }
  }

  /**
   * Where the time has gone so far, if the setting {@code eval-profiler} is {@code flamegraph}: how
   * often each stack of Nix functions was sampled, its frames joined by semicolons.
   */
  public Map<String, Long> profilerSamples() {
    return state().profile();
  }

  /** Parses a file, or a folder's {@code default.nix}, of any file system. Its value is lazy. */
  public Value file(Path file) {
    return run(() -> new Value(this, state().loader().entry(state().hostFiles().admit(file))));
  }

  /**
   * The same for a resource, as {@link Class#getResource} finds it. It can import what lies in its
   * folder.
   */
  public Value resource(Class<?> owner, String name) {
    return file(run(() -> engine.resources().find(owner, name)));
  }

  /** The same for the file that {@code <name>} stands for. */
  public Value lookupFile(String name) {
    return run(() -> new Value(this, state().loader().entry(state().lookupPaths().find(name))));
  }

  /**
   * Fetches and unpacks the archive at an {@code http}, {@code https} or {@code file} URL, or that
   * of {@code channel:NAME} or {@code flake:REFERENCE}. The result is its path in the store. The
   * caller's word is grant enough.
   */
  public Value tarball(String url) {
    return run(
        () ->
            new Value(
                this,
                NixPath.of(
                    state()
                        .storeGateway()
                        .mention(state().fetchGateway().grantedTarball(url))
                        .bytes())));
  }

  /**
   * Fetches a flake, such as {@code .} or {@code github:owner/repo}. A folder in a Git repository
   * stands for all of that repository's tracked files. The caller's word is grant enough for the
   * flake itself, but not for its inputs.
   */
  public Flake flake(String reference) {
    return run(() -> new Flake(this, UnlockedFlake.named(state(), reference)));
  }

  /**
   * Resolves an argument as {@code nix build} does, such as {@code .#server}, {@code
   * nixpkgs#zlib^dev} or {@code ./result}. The flake is fetched as by {@link #flake}, and no lock
   * file is written.
   *
   * @throws NixException if the flake cannot be fetched, or lacks the attribute
   * @throws StoreException if the store cannot be asked about a path
   */
  public Installable installable(String text) {
    return installable(text, Installable.Kind.PACKAGE);
  }

  /** Like {@link #installable(String)}, but looks among a flake's apps or shells first. */
  public Installable installable(String text, Installable.Kind kind) {
    return Installable.inStore(engine.store(), text, engine.configuration().workingDirectory())
        .orElseGet(() -> Installable.inFlake(flake(Installable.flakeReference(text)), text, kind));
  }

  /**
   * The set that {@code nix derivation show} prints for these {@code .drv} files. {@linkplain
   * Value#print Printed} as JSON, it has the same bytes.
   *
   * @throws StoreException if a path is not a valid derivation
   */
  public Value showDerivations(Collection<StorePath> derivations) {
    return value(DerivationJson.of(this, derivations));
  }

  /**
   * A store path as a package, to {@linkplain Profile#install install} it. A {@code .drv} file
   * stands for its output {@code out}.
   *
   * @throws StoreException if a {@code .drv} file is not valid, or has no such output
   */
  public NixPackage packageAt(StorePath path) {
    StoreDirectory directory = engine.store().directory();
    Map<String, String> set =
        new HashMap<>(
            Map.of("type", "derivation", "name", path.name(), "outPath", directory.print(path)));
    if (path.isDerivation()) {
      Derivation derivation = readDerivation(path);
      Derivation.Output out = derivation.outputs().get("out");
      if (out == null) {
        throw new StoreException("derivation '" + directory.print(path) + "' has no output 'out'");
      }
      set.put("name", derivation.name());
      set.put("drvPath", directory.print(path));
      set.put("outPath", directory.print(out.path()));
    }
    return value(set).asPackage().orElseThrow();
  }

  /** Makes a name such as {@code nixpkgs} stand for another flake, whatever the registries say. */
  public void overrideFlake(String name, String reference) {
    run(
        () -> {
          UnlockedFlake.override(state(), name, reference);
          return true;
        });
  }

  /** The path that {@code <name>} stands for. */
  public Value lookup(String name) {
    return run(() -> new Value(this, state().lookupPaths().find(name)));
  }

  /** Parses an expression. Its value is lazy. */
  public Value expression(String text) {
    return expression(Source.of(text), Map.of());
  }

  /** Parses an expression in which these {@linkplain #value Java values} are variables. */
  public Value expression(Source source, Map<String, ?> variables) {
    return run(
        () ->
            new Value(
                this,
                state().loader().text(source.file(), source.folder(state()), toSet(variables))));
  }

  /** A file's syntax tree, as {@code nix-instantiate --parse} prints it. */
  public Bytes parse(Path file) {
    return run(
        () ->
            Bytes.unsafeWrap(
                ExprPrinter.print(state().loader().parse(state().hostFiles().admit(file)))));
  }

  public Bytes parse(Source source) {
    return run(
        () ->
            Bytes.unsafeWrap(
                ExprPrinter.print(state().loader().parse(source.file(), source.folder(state())))));
  }

  /**
   * The Nix value of a Java one: null, a Boolean, a number, text, an enum, bytes, a {@link Path},
   * an {@link Optional}, a collection or array, a map with text keys, a record, a Jackson tree, a
   * {@link JavaFunction}, or a {@link Value} or {@link NixPackage} of this evaluation.
   *
   * @throws IllegalArgumentException for anything else
   */
  public Value value(@Nullable Object java) {
    return run(() -> new Value(this, toCell(java)));
  }

  /**
   * Writes every derivation and source that has been computed to the store. Without this call, each
   * is written only when something needs it.
   */
  public void writeAll() {
    run(
        () -> {
          state().store().writeAll();
          return true;
        });
  }

  /** Ends the call that is running, and all later ones, with {@link NixException.Cancelled}. */
  public synchronized void cancel() {
    if (!closed) {
      state().cancel();
    }
  }

  /** Cancels what is running, and waits for it. */
  @Override
  public void close() {
    EvalState started;
    synchronized (this) {
      closed = true;
      started = state;
      if (roots != null) {
        roots.close();
      }
    }
    if (started != null) {
      started.close();
      // Whoever still holds this evaluation must not hold its values.
      state = null;
    }
    engine.forget(this);
  }

  /** Reads a derivation from the store, where this evaluation may first have to write it. */
  Derivation readDerivation(StorePath path) {
    if (state != null && !engine.store().isValid(path)) {
      writeAll();
    }
    return Stores.readDerivation(engine.store(), path);
  }

  Graupel engine() {
    return engine;
  }

  EvalState state() {
    EvalState started = state;
    while (started == null) {
      start(null);
      started = state;
    }
    return started;
  }

  /** Returns false if it has started already. */
  private synchronized boolean start(@Nullable DependencyLog dependencies) {
    if (state != null) {
      return false;
    } else if (closed) {
      throw new IllegalStateException("the evaluation is closed");
    }
    EvalState fresh = engine.newState(dependencies);
    fresh.setOwner(this);
    state = fresh;
    return true;
  }

  Object toCell(@Nullable Object java) {
    return new FromJava(this).cell(java);
  }

  NixAttrs toSet(Map<String, ?> java) {
    return (NixAttrs) toCell(java);
  }

  /** Does work on the engine's threads, and turns its failures into the API's. */
  <T> T run(Supplier<T> work) {
    if (closed) {
      throw new IllegalStateException("the evaluation is closed");
    }
    try {
      return state().run(work);
    } catch (NixError e) {
      throw NixException.of(e);
    }
  }
}
