package org.graupel.lang.eval;

import static java.util.Objects.requireNonNull;

import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.graupel.lang.cache.CachingEvalIO;
import org.graupel.lang.cache.DependencyLog;
import org.graupel.lang.cache.ObservedFiles;
import org.graupel.lang.cache.StoreEvalIO;
import org.graupel.lang.io.AllowList;
import org.graupel.lang.io.EvalIO;
import org.graupel.lang.io.HostEvalIO;
import org.graupel.lang.io.Mounts;
import org.graupel.lang.io.SourceAccessor;
import org.graupel.lang.runtime.CompilationPolicy;
import org.graupel.lang.runtime.EvalContext;
import org.graupel.lang.runtime.EvalThread;
import org.graupel.lang.runtime.Profiler;
import org.graupel.lang.runtime.SymbolOrder;
import org.graupel.lang.store.EvalStore;
import org.graupel.lang.value.MergePlanCache;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.StringContext;
import org.graupel.lang.value.SymbolTable;
import org.jspecify.annotations.Nullable;

/**
 * The state of one evaluation: it creates the parts and runs work on them. Its values die with it.
 * Only {@link #run}, {@link #fork}, {@link #interrupt}, {@link #cancel} and {@link #close} may be
 * called from outside a run.
 *
 * <p>A fork has parts of its own, which look into its parent's but add nothing there. While its
 * thread forces a thunk of the parent's, the parent's parts are used instead.
 */
public final class EvalState implements EvalContext, AutoCloseable {
  private final MergePlanCache merges = new MergePlanCache();

  private final Map<Class<?>, Object> extensions = new ConcurrentHashMap<>();
  private final EngineState engine;
  private final EvalEnvironment environment;
  private final @Nullable EvalState parent;
  private final @Nullable DependencyLog dependencies;
  private final ObservedFiles observed;

  /** Kept apart, since the result cache can name only files of the default file system. */
  private final ObservedFiles observedMounts = new ObservedFiles();

  private final SymbolOrder symbolOrder;
  private final Mounts mounts;
  private final EvalIO io;
  private final @Nullable Profiler profiler;
  private final EvalExecutor executor;
  private final Diagnostics diagnostics;
  private final AmbientInputs ambient;
  private final EvalStore store;
  private final AllowList allowed;
  private final SourceAccessor files;
  private final HostFiles hostFiles;
  private final StoreGateway storeGateway;
  private final FetchGateway fetchGateway;
  private @Nullable LookupPaths lookupPaths;
  private volatile @Nullable FileLoader loader;
  private volatile boolean forked;
  private @Nullable Object owner;

  /** Records for the result cache what it reads, if {@code dependencies} is given. */
  public EvalState(
      EngineState engine,
      EvalEnvironment environment,
      ResourceLimits limits,
      @Nullable DependencyLog dependencies) {
    this(engine, environment, limits, dependencies, null);
    symbolOrder.meet(engine.globals().names());
  }

  private EvalState(
      EngineState engine,
      EvalEnvironment environment,
      ResourceLimits limits,
      @Nullable DependencyLog dependencies,
      @Nullable EvalState parent) {
    this.engine = engine;
    this.environment = environment;
    this.parent = parent;
    this.dependencies = dependencies;
    this.forked = parent != null;
    EvalSettings settings = engine.settings();
    observed = dependencies == null ? new ObservedFiles() : dependencies.files();
    io =
        environment.io() instanceof HostEvalIO direct
            ? new CachingEvalIO(direct, engine.files(), observed)
            : environment.io();

    symbolOrder = new SymbolOrder(parent == null ? null : parent.symbolOrder);
    profiler = settings.samplesPerSecond() == 0 ? null : new Profiler(settings.samplesPerSecond());
    executor = new EvalExecutor(this, settings, engine.workers(), limits);
    diagnostics =
        new Diagnostics(
            message -> requester().environment.messages().accept(message), dependencies);
    ambient = new AmbientInputs(io, settings, dependencies);
    store =
        new EvalStore(
            environment.store(),
            paths -> requester().environment.realiser().realise(paths),
            settings.readOnly(),
            environment.writesAhead(),
            dependencies,
            parent == null ? null : parent.store);
    boolean confined = environment.readable() != null;
    allowed =
        parent == null
            ? AllowList.of(settings.pure(), settings.restricted(), confined)
            : parent.allowed.fork();
    mounts =
        parent == null
            ? new Mounts(
                environment.workingDirectory().getFileSystem(),
                store.directory(),
                store::files,
                confined || settings.pure())
            : new Mounts(parent.mounts, store::files);
    files =
        new SourceAccessor(
            io,
            new CachingEvalIO(new HostEvalIO(Map.of()), engine.files(), observedMounts),
            new StoreEvalIO(new HostEvalIO(Map.of())),
            mounts,
            allowed,
            store.directory());
    hostFiles = new HostFiles(environment, mounts, allowed, files, ambient);
    storeGateway =
        new StoreGateway(
            store,
            files,
            allowed,
            settings,
            diagnostics,
            parent == null ? null : parent.storeGateway);
    fetchGateway =
        new FetchGateway(
            environment,
            settings,
            store,
            files,
            hostFiles,
            ambient,
            () -> engine.flakeResolvers().apply(this),
            parent == null ? null : parent.fetchGateway);
  }

  /**
   * A state that can use this one's values, and runs beside it and its other forks. Any thread may
   * call this. The first call waits for the running operation, which marks its thunks as a lone
   * thread.
   *
   * @param environment this one's, but for where messages and build events go
   * @param recorded whether what the fork reads counts for the result that this one may cache
   */
  public EvalState fork(EvalEnvironment environment, ResourceLimits limits, boolean recorded) {
    if (!forked || loader == null) {
      if (!forked && Thread.currentThread() instanceof EvalThread thread && thread.worksFor(this)) {
        throw new IllegalStateException(
            "an evaluation's first fork cannot be made inside one of its own calls");
      }
      run(
          () -> {
            forked = true;
            return true;
          });
    }
    return new EvalState(engine, environment, limits, recorded ? dependencies : null, this);
  }

  /**
   * Whether all files that this state and its ancestors have read are unchanged. Any thread may
   * call this.
   */
  public boolean areFilesCurrent() {
    return observed.areUnchanged()
        && observedMounts.areUnchanged()
        && (parent == null || parent.areFilesCurrent());
  }

  /** The state whose call is running. It hears of what happens, even in a thunk of this one's. */
  private EvalState requester() {
    return Thread.currentThread() instanceof EvalThread thread
            && thread.worksFor(this)
            && thread.request() instanceof EvalState request
        ? request
        : this;
  }

  @Override
  public @Nullable EvalState parent() {
    return parent;
  }

  @Override
  public boolean isShared() {
    return forked;
  }

  /**
   * The evaluation that owns what this thread computes. Builtins are handed their parts instead.
   */
  public static EvalState current() {
    return (EvalState) EvalThread.current().context();
  }

  /** This evaluation's one instance of a class that another package or module defines. */
  public <T> T extension(Class<T> type, Function<EvalState, T> factory) {
    Object known = extensions.get(type);
    if (known == null) {
      // Not computeIfAbsent: a factory may ask for other extensions.
      extensions.putIfAbsent(type, factory.apply(this));
      known = requireNonNull(extensions.get(type));
    }
    return type.cast(known);
  }

  /** Does work on one of the engine's threads, and waits for it. Any thread may call this. */
  public <T> T run(Supplier<T> work) {
    return run(work, _ -> {});
  }

  /**
   * The same for a caller with work of its own to do first, which can ask whether the other has
   * ended.
   */
  public <T> T run(Supplier<T> work, Consumer<BooleanSupplier> meanwhile) {
    return executor.run(
        () -> {
          prepare();
          return profiler == null ? work.get() : profiler.watch(work);
        },
        meanwhile);
  }

  /** Whether it is cancelled or has reached a limit, and so refuses all work. */
  public boolean isStopped() {
    return executor.isStopped();
  }

  /** Ends the current run alone. */
  public void interrupt() {
    executor.interrupt();
  }

  /** The API's {@code Evaluation} for this state, which the host's builtins need. */
  public Object owner() {
    return requireNonNull(owner);
  }

  public void setOwner(Object evaluation) {
    owner = evaluation;
  }

  /** The first run does this, since it reads files. */
  private void prepare() {
    if (loader == null) {
      List<Path> readable = environment.readable();
      if (readable != null && parent == null) {
        readable.forEach(hostFiles::grant);
        if (!settings().pure() && !settings().restricted()) {
          allowed.allowTree(NixPath.of(store.directory().path()));
        }
      }
      LookupPaths paths =
          new LookupPaths(
              environment,
              settings(),
              files,
              hostFiles,
              storeGateway,
              fetchGateway,
              diagnostics,
              parent == null ? null : parent.lookupPaths());
      lookupPaths = paths;
      loader =
          new FileLoader(
              files,
              engine.programs(),
              symbolOrder,
              diagnostics,
              parent == null ? engine.globals().newFrame(this) : parent.loader().rootFrame(),
              file -> paths.isHostToolsFile(file) ? hostTools().scope() : null,
              parent == null ? null : parent.loader());
    }
  }

  /** It sees all files of the machine that builds run on, whatever other code was granted. */
  private HostToolFingerprints hostTools() {
    Mounts machine = new Mounts(FileSystems.getDefault(), store.directory(), store::files, false);
    return new HostToolFingerprints(
        new SourceAccessor(
            io, io, io, machine, AllowList.of(false, false, false), store.directory()),
        symbols(),
        settings().pure());
  }

  public EvalSettings settings() {
    return engine.settings();
  }

  public EvalEnvironment environment() {
    return environment;
  }

  public Diagnostics diagnostics() {
    return diagnostics;
  }

  public AmbientInputs ambient() {
    return ambient;
  }

  public EvalStore store() {
    return store;
  }

  public StoreGateway storeGateway() {
    return storeGateway;
  }

  public SourceAccessor files() {
    return files;
  }

  public HostFiles hostFiles() {
    return hostFiles;
  }

  public FetchGateway fetchGateway() {
    return fetchGateway;
  }

  public LookupPaths lookupPaths() {
    return requireNonNull(lookupPaths);
  }

  public FileLoader loader() {
    return requireNonNull(loader);
  }

  /** See {@link Profiler#samples}; empty without the profiler. */
  public Map<String, Long> profile() {
    return profiler == null ? Map.of() : profiler.samples();
  }

  @Override
  public NixString copyToStore(NixPath path) {
    return storeGateway.copyToStore(path);
  }

  @Override
  public String show(StringContext.Element element) {
    return storeGateway.show(element);
  }

  @Override
  public SymbolTable symbols() {
    return engine.symbols();
  }

  @Override
  public MergePlanCache merges() {
    return merges;
  }

  @Override
  public CompilationPolicy compilation() {
    return engine.compilation();
  }

  @Override
  public SymbolOrder symbolOrder() {
    return symbolOrder;
  }

  @Override
  public int maxCallDepth() {
    return settings().maxCallDepth();
  }

  /** Ends the current run, and refuses later ones. */
  public void cancel() {
    executor.cancel();
  }

  @Override
  public void close() {
    executor.close();
    store.close();
    if (profiler != null) {
      profiler.close();
      EvalThreadPool.join(profiler.sampler());
    }
  }
}
