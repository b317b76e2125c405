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
 * One evaluation. It reads each file and computes each value at most once. Its values stay usable,
 * and the store paths that it makes stay safe from the garbage collector, until it is closed.
 *
 * <p>A method that reads or evaluates throws a {@link NixException} if that fails, and an {@link
 * IllegalStateException} once the evaluation is closed.
 *
 * <p>Thread-safe. Calls on one evaluation and its values run one at a time; use several evaluations
 * to work in parallel. Interrupting a waiting thread ends only its own call, with {@link
 * NixException.Cancelled}.
 */
public final class Evaluation implements AutoCloseable {
  private final Graupel engine;
  private volatile @Nullable EvalState state;

  /** Protects the store paths of a cached result from the garbage collector. */
  private RootStore.@Nullable TemporaryRoots roots;

  private volatile boolean closed;

  Evaluation(Graupel engine) {
    this.engine = engine;
  }

  /**
   * Runs {@code work} through the result cache on disk. If an earlier evaluation, in any process,
   * ran it with the same key, and every file, directory, variable and store path that it read is
   * unchanged, this returns that result and replays its traces and warnings without starting the
   * evaluator. Otherwise it runs the work, which must use this evaluation, and stores the result.
   * Whatever the work throws passes through.
   *
   * <p>The cache is bypassed unless this is the evaluation's first use. It is also bypassed if
   * {@code eval-cache} is off, the environment names no home directory, the configuration adds
   * builtins or fetchers, or the work reads the time, another file system or an unlocked input.
   *
   * @param key everything that the work depends on, apart from what it reads and the configuration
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
   * The profile so far, if the setting {@code eval-profiler} is {@code flamegraph}. Each key is a
   * stack of Nix functions joined by semicolons, and its value is the number of samples.
   */
  public Map<String, Long> profilerSamples() {
    return state().profile();
  }

  /**
   * Parses a file, or a directory's {@code default.nix}, on any file system. Nix code may then read
   * that directory. The value is lazy.
   *
   * @throws NixException if the file cannot be read, or has a syntax error
   */
  public Value file(Path file) {
    return run(() -> new Value(this, state().loader().entry(state().hostFiles().admit(file))));
  }

  /**
   * Like {@link #file}, for a resource that {@link Class#getResource} finds. It can import the
   * other resources in its directory.
   *
   * @throws NixException if there is no such resource, or it has a syntax error
   */
  public Value resource(Class<?> owner, String name) {
    return file(run(() -> engine.resources().find(owner, name)));
  }

  /**
   * Like {@link #file}, for the file that the lookup path {@code <name>} resolves to.
   *
   * @throws NixException if the name is not found, or the file has a syntax error
   */
  public Value lookupFile(String name) {
    return run(() -> new Value(this, state().loader().entry(state().lookupPaths().find(name))));
  }

  /**
   * Fetches and unpacks an archive, and returns its path in the store. It takes an {@code http},
   * {@code https} or {@code file} URL, {@code channel:NAME} or {@code flake:REFERENCE}. A URL
   * passed here needs no grant.
   *
   * @throws NixException if it cannot be fetched or unpacked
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
   * Fetches a flake, such as {@code .} or {@code github:owner/repo}. For a directory in a Git
   * repository, all tracked files of the repository are copied. A flake passed here needs no grant.
   * Its inputs do.
   *
   * @throws NixException if it cannot be fetched, or its {@code flake.nix} is missing or malformed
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

  /**
   * Resolves a name such as {@code nixpkgs} to another flake in this evaluation, overriding the
   * registries.
   *
   * @throws NixException if either is not a flake reference
   */
  public void overrideFlake(String name, String reference) {
    run(
        () -> {
          UnlockedFlake.override(state(), name, reference);
          return true;
        });
  }

  /**
   * The path that the lookup path {@code <name>} resolves to.
   *
   * @throws NixException if the name is not found
   */
  public Value lookup(String name) {
    return run(() -> new Value(this, state().lookupPaths().find(name)));
  }

  /**
   * Parses an expression. Its value is lazy.
   *
   * @throws NixException.Syntax if the text is not Nix
   */
  public Value expression(String text) {
    return expression(Source.of(text), Map.of());
  }

  /**
   * Parses an expression in which these {@linkplain #value Java values} are in scope as variables.
   * Its value is lazy.
   *
   * @throws NixException.Syntax if the text is not Nix
   * @throws IllegalArgumentException if a variable has no Nix equivalent
   */
  public Value expression(Source source, Map<String, ?> variables) {
    return run(
        () ->
            new Value(
                this,
                state().loader().text(source.file(), source.folder(state()), toSet(variables))));
  }

  /**
   * A file's syntax tree, as {@code nix-instantiate --parse} prints it.
   *
   * @throws NixException if the file cannot be read, or has a syntax error
   */
  public Bytes parse(Path file) {
    return run(
        () ->
            Bytes.unsafeWrap(
                ExprPrinter.print(state().loader().parse(state().hostFiles().admit(file)))));
  }

  /**
   * An expression's syntax tree, as {@code nix-instantiate --parse} prints it.
   *
   * @throws NixException.Syntax if the text is not Nix
   */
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
   * Writes all derivations and sources computed so far to the store. Without this call, each is
   * written only when something needs it.
   *
   * @throws NixException.Store if the store cannot be written
   */
  public void writeAll() {
    run(
        () -> {
          state().store().writeAll();
          return true;
        });
  }

  /**
   * Ends the running call, and all later ones, with {@link NixException.Cancelled}. Any thread may
   * call this, and it does not wait.
   */
  public synchronized void cancel() {
    if (!closed) {
      state().cancel();
    }
  }

  /**
   * Cancels the running call, waits for it to end, and releases the values and garbage collector
   * roots. Closing again has no effect.
   */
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
      // Lets the values be collected even if the caller keeps this object.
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

  /** Creates the evaluator's state. Returns false if it exists already. */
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

  /**
   * Runs work on the engine's threads, and converts a {@link NixError} to a {@link NixException}.
   */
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
