package org.graupel.lang.eval;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.graupel.lang.cache.Reads;
import org.graupel.lang.runtime.Crew;
import org.graupel.lang.runtime.EvalContext;
import org.graupel.lang.runtime.EvalThread;
import org.graupel.lang.runtime.NameOrder;
import org.graupel.lang.runtime.Profiler;
import org.graupel.lang.runtime.Tiering;
import org.graupel.lang.source.NixError;
import org.graupel.lang.value.Merges;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.StringContext;
import org.graupel.lang.value.SymbolTable;
import org.graupel.store.Bytes;
import org.graupel.store.DerivedPath;
import org.graupel.store.Nar;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.jspecify.annotations.Nullable;

/**
 * One evaluation. Its values die with it. All but {@link #run}, cancel and close is for code in a
 * run.
 */
public final class Session implements EvalContext, AutoCloseable {
  private final Merges merges = new Merges();
  private final Shared shared;
  private final Host host;
  private final @Nullable Reads reads;
  private final Outside outside;
  private final @Nullable Profiler profiler;
  private final Runner runner;
  private final NameOrder nameOrder = new NameOrder();
  private final StoreObjects objects;
  private final AllowList allowed;
  private final Mounts mounts;
  private final SourceTree files;
  private final Downloads downloads;
  private final Map<NixPath, NixString> copies = new ConcurrentHashMap<>();
  private @Nullable LookupPaths lookupPaths;
  private @Nullable Importer importer;
  private @Nullable Object owner;

  /** Notes what it reads in {@code reads}, if that is given. */
  public Session(Shared shared, Host host, Budget budget, @Nullable Reads reads) {
    this.shared = shared;
    this.host = host;
    this.reads = reads;
    Outside given =
        host.outside() instanceof DirectOutside direct
            ? new RememberingOutside(direct, shared.files())
            : host.outside();
    outside = reads == null ? given : new RecordingOutside(given, reads);
    profiler =
        shared.settings().samplesPerSecond() == 0
            ? null
            : new Profiler(shared.settings().samplesPerSecond());
    boolean confined = host.readable() != null;
    runner = new Runner(this, shared.workers(), budget);
    objects = new StoreObjects(host, shared.settings().readOnly(), reads);
    allowed = new AllowList(shared.settings(), confined);
    mounts =
        new Mounts(
            host.workingDirectory().getFileSystem(), objects, confined || shared.settings().pure());
    files = new SourceTree(outside, mounts, allowed, objects.directory());
    downloads = new Downloads(this, host);
    nameOrder.meet(shared.globals().names());
  }

  public static Session current() {
    return (Session) EvalThread.current().context();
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
    if (importer == null) {
      List<Path> readable = host.readable();
      if (readable != null) {
        readable.forEach(this::grant);
        if (!settings().pure() && !settings().restricted()) {
          allowed.allowTree(mounts.storeDirectory());
        }
      }
      lookupPaths = new LookupPaths(this, host);
      importer = new Importer(this, shared.programs(), shared.globals().newEnvironment(this));
    }
  }

  public EvalSettings settings() {
    return shared.settings();
  }

  public StoreDirectory storeDirectory() {
    return objects.directory();
  }

  public StoreObjects objects() {
    return objects;
  }

  public SourceTree files() {
    return files;
  }

  public Downloads downloads() {
    return downloads;
  }

  /** All files of the machine that builds run on. Only {@link HostTools} may see them. */
  SourceTree machineFiles() {
    Mounts machine = new Mounts(FileSystems.getDefault(), objects, false);
    return new SourceTree(outside, machine, new AllowList(), objects.directory());
  }

  public LookupPaths lookupPaths() {
    return requireNonNull(lookupPaths);
  }

  public Importer importer() {
    return requireNonNull(importer);
  }

  public NixPath workingDirectory() {
    return toNix(host.workingDirectory());
  }

  /** Where Nix code finds a Java path. */
  public NixPath toNix(Path path) {
    Path base = host.workingDirectory();
    if (!path.getFileSystem().equals(base.getFileSystem())) {
      unrepeatable();
    }
    return mounts.toNix(
        path.getFileSystem().equals(base.getFileSystem())
            ? base.resolve(path)
            : path.toAbsolutePath());
  }

  /** Where Java code finds a Nix path; null if it is no file of any file system. */
  public @Nullable Path toJava(NixPath path) {
    return mounts.toJava(path);
  }

  /** Lets Nix code read a tree of the host's, and returns where it finds it. */
  public NixPath grant(Path tree) {
    NixPath path = toNix(tree);
    files.grant(path);
    return path;
  }

  /** Where a file that the host hands over lies. A confined evaluation may then read its folder. */
  public NixPath admit(Path file) {
    NixPath path = toNix(file);
    if (host.readable() != null) {
      files.grant(path);
      NixPath real = files.resolve(path);
      if (files.probe(real) == Nar.FileType.REGULAR) {
        files.grant(real.parent());
      }
    }
    return path;
  }

  NixPath mount(String name, Path folder) {
    NixPath point = mounts.mount(name, folder);
    allowed.allowTree(point);
    return point;
  }

  void allowLookup(NixPath entry) {
    if (allowed.allowsAll()) {
      return;
    }
    allowed.allowTree(entry);
    storeDirectory()
        .enclosing(entry.toString())
        .filter(objects::isValid)
        .ifPresent(this::allowClosure);
  }

  void checkAllowed(NixPath path) {
    allowed.check(path);
  }

  void checkTreeAllowed(NixPath root) {
    allowed.checkTree(root);
  }

  /** As {@link #mention}, and what the path refers to may be read too. */
  public NixString mentionClosure(StorePath path) {
    if (!allowed.allowsAll()) {
      allowClosure(path);
    }
    return mention(path);
  }

  private void allowClosure(StorePath root) {
    for (StorePath path : objects.closure(root)) {
      allowed.allowTree(NixPath.of(storeDirectory().print(path)));
    }
  }

  /** A string that refers to a store path, which may be read from now on. */
  public NixString mention(StorePath path) {
    NixString text = NixString.of(storeDirectory().print(path));
    if (!allowed.allowsAll()) {
      allowed.allowTree(NixPath.of(text.bytes()));
    }
    return text.withContext(new StringContext.Constant(path));
  }

  /** Makes all that a string mentions valid, by building if need be: import from derivation. */
  public void realise(@Nullable StringContext context) {
    List<DerivedPath.Built> builds = new ArrayList<>();
    for (StringContext.Element element : StringContext.elements(context)) {
      if (!objects.isValid(element.path())) {
        throw objects.invalid(element.path());
      } else if (element instanceof StringContext.Output output) {
        builds.add(new DerivedPath.Built(output.path(), Set.of(output.output())));
      }
    }
    if (builds.isEmpty()) {
      return;
    }
    String first = builds.getFirst().print(storeDirectory());
    if (!settings().importFromDerivation()) {
      throw new NixError(
          NixError.Kind.DENIED,
          "cannot build '"
              + first
              + "' during evaluation because the option 'allow-import-from-derivation' is disabled");
    } else if (settings().traceImportFromDerivation()) {
      warn("built '" + first + "' during evaluation due to an import from derivation");
    }
    for (StorePath output : Crew.awaitBuild(() -> objects.realise(builds))) {
      if (!allowed.allowsAll()) {
        allowClosure(output);
      }
    }
  }

  public String variable(String name) {
    return settings().pure() || settings().restricted() ? "" : outside.variable(name);
  }

  /** Keeps this evaluation's results out of the cache. */
  public void unrepeatable() {
    if (reads != null) {
      reads.unrepeatable();
    }
  }

  /** See {@link Profiler#samples}; empty without the profiler. */
  public Map<String, Long> profile() {
    return profiler == null ? Map.of() : profiler.samples();
  }

  public long currentTime() {
    return outside.time();
  }

  public void report(Message.Kind kind, byte[] text) {
    Message message = new Message(kind, Bytes.unsafeWrap(text));
    if (reads != null) {
      reads.said(message);
    }
    host.messages().accept(message);
  }

  public void warn(String text) {
    report(Message.Kind.WARNING, text.getBytes(UTF_8));
  }

  @Override
  public NixString copyToStore(NixPath path) {
    NixString copy = copies.get(path);
    if (copy == null) {
      if (path.endsWith(".drv")) {
        throw NixError.evaluation("file names are not allowed to end in '.drv'");
      }
      try {
        String name = path.isRoot() ? "source" : new String(path.baseName(), UTF_8);
        copy =
            mention(
                objects.add(
                    files.tree(files.resolveParents(path), name, Nar.Filter.ALL, Set.of())));
      } catch (StoreException e) {
        EvalThread.current().checkCancelled();
        throw NixError.evaluation(requireNonNull(e.getMessage()))
            .trace(null, "while copying '{}' to the store", path);
      }
      copies.put(path, copy);
    }
    return copy;
  }

  @Override
  public String show(StringContext.Element element) {
    String path = storeDirectory().print(element.path());
    return element instanceof StringContext.Output output ? path + "^" + output.output() : path;
  }

  @Override
  public SymbolTable symbols() {
    return shared.symbols();
  }

  @Override
  public Merges merges() {
    return merges;
  }

  @Override
  public Tiering tiering() {
    return shared.tiering();
  }

  @Override
  public NameOrder nameOrder() {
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
    objects.close();
    if (profiler != null) {
      profiler.close();
      Workers.join(profiler.sampler());
    }
  }
}
