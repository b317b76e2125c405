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
import org.graupel.lang.cache.TrackingEvalIO;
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
 * Only {@link #run}, {@link #interrupt}, {@link #cancel} and {@link #close} may be called from
 * outside a run.
 */
public final class EvalState implements EvalContext, AutoCloseable {
  private final MergePlanCache merges = new MergePlanCache();
  private final SymbolOrder nameOrder = new SymbolOrder();
  private final Map<Class<?>, Object> extensions = new ConcurrentHashMap<>();
  private final EngineState shared;
  private final EvalEnvironment host;
  private final EvalIO io;
  private final @Nullable Profiler profiler;
  private final EvalExecutor runner;
  private final Diagnostics diagnostics;
  private final AmbientInputs ambient;
  private final EvalStore store;
  private final AllowList allowed;
  private final SourceAccessor files;
  private final HostFiles hostFiles;
  private final StoreGateway storeGateway;
  private final FetchGateway fetchGateway;
  private @Nullable LookupPaths lookupPaths;
  private @Nullable FileLoader loader;
  private @Nullable Object owner;

  /** Records what it reads in {@code dependencies}, if that is given. */
  public EvalState(
      EngineState shared,
      EvalEnvironment host,
      ResourceLimits limits,
      @Nullable DependencyLog dependencies) {
    this.shared = shared;
    this.host = host;
    EvalSettings settings = shared.settings();
    EvalIO given =
        host.outside() instanceof HostEvalIO direct
            ? new CachingEvalIO(direct, shared.files())
            : host.outside();
    io = dependencies == null ? given : new TrackingEvalIO(given, dependencies);
    profiler = settings.samplesPerSecond() == 0 ? null : new Profiler(settings.samplesPerSecond());
    runner = new EvalExecutor(this, settings, shared.workers(), limits);
    diagnostics = new Diagnostics(host.messages(), dependencies);
    ambient = new AmbientInputs(io, settings, dependencies);
    store =
        new EvalStore(
            host.store(), host.realiser(), settings.readOnly(), host.writesAhead(), dependencies);
    boolean confined = host.readable() != null;
    allowed = AllowList.of(settings.pure(), settings.restricted(), confined);
    Mounts mounts =
        new Mounts(
            host.workingDirectory().getFileSystem(),
            store.directory(),
            store::files,
            confined || settings.pure());
    files = new SourceAccessor(io, mounts, allowed, store.directory());
    hostFiles = new HostFiles(host, mounts, allowed, files, ambient);
    storeGateway = new StoreGateway(store, files, allowed, settings, diagnostics);
    fetchGateway =
        new FetchGateway(
            host,
            settings,
            store,
            files,
            hostFiles,
            ambient,
            () -> shared.flakeResolvers().apply(this));
    nameOrder.meet(shared.globals().names());
  }

  /** The evaluation that this thread works for. Builtins are handed their parts instead. */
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
    return runner.run(
        () -> {
          prepare();
          return profiler == null ? work.get() : profiler.watch(work);
        },
        meanwhile);
  }

  /** Ends the current run alone. */
  public void interrupt() {
    runner.interrupt();
  }

  /** What stands for this evaluation in the API, for the host's builtins. */
  public Object owner() {
    return requireNonNull(owner);
  }

  public void setOwner(Object evaluation) {
    owner = evaluation;
  }

  /** The first run does this, since it reads files. */
  private void prepare() {
    if (loader == null) {
      List<Path> readable = host.readable();
      if (readable != null) {
        readable.forEach(hostFiles::grant);
        if (!settings().pure() && !settings().restricted()) {
          allowed.allowTree(NixPath.of(store.directory().path()));
        }
      }
      LookupPaths paths =
          new LookupPaths(
              host, settings(), files, hostFiles, storeGateway, fetchGateway, diagnostics);
      lookupPaths = paths;
      loader =
          new FileLoader(
              files,
              shared.programs(),
              nameOrder,
              diagnostics,
              shared.globals().newFrame(this),
              file -> paths.isHostToolsFile(file) ? hostTools().scope() : null);
    }
  }

  /** It sees all files of the machine that builds run on, whatever other code was granted. */
  private HostToolFingerprints hostTools() {
    Mounts machine = new Mounts(FileSystems.getDefault(), store.directory(), store::files, false);
    return new HostToolFingerprints(
        new SourceAccessor(io, machine, AllowList.of(false, false, false), store.directory()),
        symbols(),
        settings().pure());
  }

  public EvalSettings settings() {
    return shared.settings();
  }

  public EvalEnvironment environment() {
    return host;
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
    return shared.symbols();
  }

  @Override
  public MergePlanCache merges() {
    return merges;
  }

  @Override
  public CompilationPolicy tiering() {
    return shared.tiering();
  }

  @Override
  public SymbolOrder nameOrder() {
    return nameOrder;
  }

  @Override
  public int maxCallDepth() {
    return settings().maxCallDepth();
  }

  /** Ends the current run, and refuses later ones. */
  public void cancel() {
    runner.cancel();
  }

  @Override
  public void close() {
    runner.close();
    store.close();
    if (profiler != null) {
      profiler.close();
      EvalThreadPool.join(profiler.sampler());
    }
  }
}
