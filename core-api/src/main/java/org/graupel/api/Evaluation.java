package org.graupel.api;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.graupel.flake.FlakeSources;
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
import org.graupel.store.Input;
import org.graupel.store.Nar;
import org.graupel.store.Realiser;
import org.graupel.store.RootStore;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.util.FileTrees;
import org.jspecify.annotations.Nullable;

/**
 * One evaluation. It reads each file and computes each value at most once. Its values stay usable,
 * and the store paths that it makes stay safe from the garbage collector, until it is closed.
 *
 * <p>A method that reads or evaluates throws a {@link NixException} if that fails, and an {@link
 * IllegalStateException} once the evaluation is closed.
 *
 * <p>Thread-safe. Calls on one evaluation and its values run one at a time; use {@linkplain #fork()
 * forks} or several evaluations to work in parallel. Interrupting a waiting thread ends only its
 * own call, with {@link NixException.Cancelled}.
 */
public final class Evaluation implements AutoCloseable {
  private final Graupel engine;
  private volatile @Nullable EvalState state;

  /** Protects the store paths of a cached result from the garbage collector. */
  private RootStore.@Nullable TemporaryRoots roots;

  private volatile boolean closed;

  /** Whether {@link #remember} is running its work. */
  private volatile boolean remembering;

  private final @Nullable Evaluation parent;
  private final Consumer<Event> listener;

  /** The forks that are open. Guarded by this. */
  private final Set<Evaluation> forks = new HashSet<>();

  Evaluation(Graupel engine) {
    this(engine, null, engine.configuration().listener());
  }

  private Evaluation(Graupel engine, @Nullable Evaluation parent, Consumer<Event> listener) {
    this.engine = engine;
    this.parent = parent;
    this.listener = listener;
  }

  /** What a fork has in place of the configuration's limits and listener. Immutable. */
  public static final class ForkOptions {
    /** Changes nothing. */
    public static final ForkOptions DEFAULT = new ForkOptions(UnaryOperator.identity());

    private final UnaryOperator<Configuration.Builder> changes;

    private ForkOptions(UnaryOperator<Configuration.Builder> changes) {
      this.changes = changes;
    }

    /**
     * These options with another {@linkplain Configuration.Builder#timeLimit time limit}.
     *
     * @throws IllegalArgumentException if the limit is not positive
     */
    public ForkOptions timeLimit(Duration limit) {
      return and(builder -> builder.timeLimit(limit));
    }

    /**
     * These options with another {@linkplain Configuration.Builder#allocationBudget allocation
     * budget}.
     *
     * @throws IllegalArgumentException if the budget is not positive
     */
    public ForkOptions allocationBudget(long bytes) {
      return and(builder -> builder.allocationBudget(bytes));
    }

    /**
     * These options with another listener. It gets the traces, warnings and builds of the fork's
     * calls, from any thread. Downloads are still reported to the configuration's.
     */
    public ForkOptions listener(Consumer<Event> events) {
      return and(builder -> builder.listener(events));
    }

    private ForkOptions and(UnaryOperator<Configuration.Builder> change) {
      // Refuses a bad value now, and not at the fork.
      var _ = change.apply(Configuration.safe().toBuilder());
      return new ForkOptions(builder -> change.apply(changes.apply(builder)));
    }
  }

  /**
   * Starts an evaluation that may use this one's values, imported files and flakes, and runs in
   * parallel with it and its other forks. This is cheap, so make one for each request.
   *
   * <p>What a fork forces of the shared values stays forced for all. Its own values, derivations
   * and garbage collector roots end when it is closed, and no other fork can use them. It has the
   * configured limits afresh. If it is cancelled or reaches one, the shared values stay usable.
   *
   * <p>The first fork waits for a running call of this evaluation. Closing this evaluation closes
   * its forks.
   *
   * @throws IllegalStateException if this evaluation is closed, or the first fork is made by a
   *     {@link JavaFunction} that it is running
   */
  public Evaluation fork() {
    return fork(ForkOptions.DEFAULT);
  }

  /** Like {@link #fork()}, with other limits or another listener. */
  public Evaluation fork(ForkOptions options) {
    Configuration configuration =
        options.equals(ForkOptions.DEFAULT)
            ? engine.configuration()
            : options.changes.apply(engine.configuration().toBuilder()).build();
    Evaluation fork = new Evaluation(engine, this, configuration.listener());
    EvalState own = state();
    EvalState forked;
    try {
      forked =
          own.fork(
              own.environment().reportingTo(fork.realiser(), configuration::report),
              configuration.resourceLimits(),
              remembering);
    } catch (NixError e) {
      throw NixException.of(e);
    }
    forked.setOwner(fork);
    fork.state = forked;
    synchronized (this) {
      if (!closed) {
        forks.add(fork);
        return fork;
      }
    }
    fork.close();
    throw new IllegalStateException("the evaluation is closed");
  }

  /**
   * Whether all files and directories that this evaluation has read are unchanged, so that a new
   * one would give the same values. That includes what forks read while they forced its values, and
   * for a fork what its parent read. It does not wait for running calls, and looks at each file's
   * status only. A flake or other input in a local directory is fetched again; remote ones count as
   * unchanged.
   */
  public boolean isCurrent() {
    EvalState own = state();
    if (!own.areFilesCurrent()) {
      return false;
    }
    if (!own.fetchGateway().hasWorkingTrees()) {
      return true;
    }
    try (Evaluation check = fork()) {
      return check.run(() -> check.state().fetchGateway().areWorkingTreesCurrent());
    }
  }

  /** Whether this evaluation is that one, or descends from it by forks. */
  boolean mayUseValuesOf(Evaluation other) {
    return this == other || (parent != null && parent.mayUseValuesOf(other));
  }

  /** The engine's realiser, reporting to this evaluation's listener. */
  Realiser realiser() {
    return paths ->
        engine.realiser().get().realise(paths, event -> listener.accept(new Event.Build(event)));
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
    List<Bytes> result;
    remembering = true;
    try {
      result = List.copyOf(work.get());
    } finally {
      remembering = false;
    }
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
   * Fetches the tree that a flake reference names, as {@code nix flake prefetch} does. It need not
   * hold a flake, and needs no grant.
   *
   * @throws NixException if it cannot be fetched
   */
  public Flake.Tree fetchTree(String reference) {
    return run(
        () -> {
          FlakeSources sources = new FlakeSources(state());
          FlakeSources.Fetched tree = sources.fetch(sources.resolve(reference));
          return new Flake.Tree(tree.path(), tree.resolved(), tree.locked(), tree.url());
        });
  }

  /**
   * Makes a working copy of what a flake reference names: a clone of a Git repository, by the
   * host's {@code git}, and a plain copy of anything else. The reference needs no grant.
   *
   * @throws NixException if the reference cannot be resolved or fetched
   * @throws StoreException if the folder exists and is not empty, or cloning fails
   * @throws InterruptedException if the thread is interrupted
   */
  public void cloneFlake(String reference, Path folder) throws InterruptedException {
    try {
      if (Files.exists(folder, NOFOLLOW_LINKS)
          && !(Files.isDirectory(folder) && FileTrees.children(folder).isEmpty())) {
        throw new StoreException("cannot clone into the existing path '" + folder + "'");
      }
      Input resolved = run(() -> new FlakeSources(state()).resolve(reference));
      if (!engine.fetchers().flakes().cloneRepository(resolved, folder)) {
        try (InputStream nar = engine.store().nar(fetchTree(reference).path()).open()) {
          Files.deleteIfExists(folder);
          Nar.restore(nar, folder);
        }
      }
    } catch (IOException e) {
      throw StoreException.of("cloning into '" + folder + "'", e);
    }
  }

  /** The flake registries, as this evaluation sees them. */
  public FlakeRegistry registry() {
    return new FlakeRegistry(this);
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
   * The reverse of {@link #showDerivations} for one derivation: what {@code nix derivation add}
   * reads. Output paths that are left out are computed. {@link StoreObject#derivation} makes the
   * result ready for a store.
   *
   * @throws NixException if the text is not JSON, or lacks a field
   * @throws StoreException if an output path is wrong, or an input derivation is not valid
   */
  public Derivation parseDerivation(Bytes json) {
    return new DerivationJsonReader(this).read(expression("builtins.fromJSON").call(json));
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
   * {@link JavaFunction}, or a {@link Value} or {@link NixPackage} of this evaluation or of one
   * that it is a fork of.
   *
   * @throws IllegalArgumentException for anything else
   */
  public Value value(@Nullable Object java) {
    if (java instanceof Value given && !closed && !state().isStopped()) {
      // There is nothing to convert, so a request saves one change of threads.
      return new Value(this, given.cellIn(this));
    }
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
   * Cancels the running call, waits for it to end, closes the forks, and releases the values and
   * garbage collector roots. Closing again has no effect.
   */
  @Override
  public void close() {
    EvalState started;
    List<Evaluation> open;
    synchronized (this) {
      closed = true;
      started = state;
      open = List.copyOf(forks);
      if (roots != null) {
        roots.close();
      }
    }
    // All are cancelled first, since one may be waiting for a thunk that another is forcing.
    if (started != null) {
      started.cancel();
    }
    open.forEach(Evaluation::cancel);
    open.forEach(Evaluation::close);
    if (started != null) {
      started.close();
      // Lets the values be collected even if the caller keeps this object.
      state = null;
    }
    if (parent == null) {
      engine.forget(this);
    } else {
      parent.forget(this);
    }
  }

  private synchronized void forget(Evaluation fork) {
    forks.remove(fork);
  }

  /** Reads a derivation from the store, where this evaluation may first have to write it. */
  Derivation readDerivation(StorePath path) {
    if (state != null && !engine.store().isValid(path)) {
      writeAll();
    }
    return Stores.readDerivation(engine.store(), path);
  }

  /** Keeps a path from the garbage collector until this evaluation is closed. */
  void keep(StorePath path) {
    protect(List.of(path));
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
    EvalState own = state();
    try {
      return own.run(work);
    } catch (NixError e) {
      throw NixException.of(e.from(own.files().origins()));
    }
  }
}
