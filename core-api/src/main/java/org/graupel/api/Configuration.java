package org.graupel.api;

import static java.util.Objects.requireNonNull;

import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.graupel.fetchers.Fetchers;
import org.graupel.http.FileTransfer;
import org.graupel.lang.cache.ResultCache;
import org.graupel.lang.eval.CodeCache;
import org.graupel.lang.eval.EvalEnvironment;
import org.graupel.lang.eval.EvalSettings;
import org.graupel.lang.eval.ResourceLimits;
import org.graupel.lang.io.Diagnostic;
import org.graupel.lang.io.HostEvalIO;
import org.graupel.lang.runtime.Builtin;
import org.graupel.lang.truffle.Inspection;
import org.graupel.lang.value.NixPath;
import org.graupel.runtime.config.BundledLibrary;
import org.graupel.store.Fetcher;
import org.graupel.store.JavaBuilder;
import org.graupel.store.Realiser;
import org.graupel.store.Store;
import org.graupel.store.StoreContext;
import org.graupel.store.internal.settings.NixSettings;
import org.graupel.store.internal.spi.FetcherService;
import org.graupel.store.internal.util.CacheFolder;
import org.graupel.store.internal.util.PathCodec;
import org.jspecify.annotations.Nullable;

/**
 * The settings, grants and limits of an engine. Start from {@link #safe} or {@link #commandLine},
 * and change it with {@link #toBuilder}. Immutable and thread-safe.
 */
public final class Configuration {
  private final Builder values;
  private final NixSettings settings;

  private Configuration(Builder builder) {
    values = new Builder(builder);
    settings = new NixSettings(values.settings);
  }

  /**
   * For code that you do not trust. Nix code sees no environment variables and no network, cannot
   * start builds, and reads only the store and the directories of the files that you evaluate.
   */
  public static Configuration safe() {
    return new Builder().setting("allow-import-from-derivation", "false").build();
  }

  /**
   * Grants what Nix's commands grant: all files, the network, this environment with its {@code
   * NIX_PATH}, the user's channels, and import from derivation. It reads no {@code nix.conf}; see
   * {@link NixConf} for that.
   */
  public static Configuration commandLine(Map<String, String> environment) {
    Builder builder = new Builder().environment(environment).allowAllFiles().allowNetwork();
    builder.commandLine = true;
    if (List.of("1", "true", "yes").contains(environment.getOrDefault("NIX_ABORT_ON_WARN", ""))) {
      builder.setting("abort-on-warn", "true");
    }
    builder.setting("netrc-file", environment.getOrDefault("NIX_CONF_DIR", "/etc/nix") + "/netrc");
    return builder.build();
  }

  /** A builder that starts as a copy of this configuration. */
  public Builder toBuilder() {
    return new Builder(values);
  }

  /**
   * This configuration's settings, environment and listener, in the form that {@link
   * org.graupel.store.Stores#open} and {@link org.graupel.store.Copier} take.
   */
  public StoreContext storeContext() {
    return new StoreContext(
        values.settings,
        values.environment,
        message -> values.listener.accept(new Event.Warning(message)));
  }

  /**
   * The value of every known setting, given or default, by name. It may hold access tokens.
   *
   * @throws org.graupel.store.StoreException if a value is malformed
   */
  public Map<String, String> effectiveSettings() {
    return SettingDefaults.under(storeContext());
  }

  NixSettings settings() {
    return settings;
  }

  void warnOfUnknownSettings() {
    for (String name : new TreeSet<>(values.settings.keySet())) {
      if (NixConf.describe(name).isEmpty()) {
        values.listener.accept(
            new Event.Warning(
                "unknown setting '" + name + "'" + Typos.hint(name, NixConf.names())));
      }
    }
  }

  Map<String, String> environment() {
    return values.environment;
  }

  boolean isCommandLine() {
    return values.commandLine;
  }

  Map<String, JavaBuilder> javaBuilders() {
    return values.javaBuilders;
  }

  Path workingDirectory() {
    return values.workingDirectory;
  }

  Consumer<Event> listener() {
    return values.listener;
  }

  ResourceLimits resourceLimits() {
    return new ResourceLimits(values.timeLimitNanos, values.allocationBudget);
  }

  EvalSettings evalSettings(Store store) {
    String home =
        values.environment.getOrDefault(
            "HOME", values.commandLine ? System.getProperty("user.home") : "");
    boolean readOnly = values.readOnly || !store.isWritable();
    return EvalSettings.of(
        settings,
        readOnly,
        home.isEmpty()
            ? null
            : NixPath.of(PathCodec.toBytes(PathCodec.hostPath(home)).unsafeArray()));
  }

  Fetchers fetchers(Store store) {
    return new Fetchers(store, settings, values.environment, values.fetchers, transferListener());
  }

  FileTransfer.Listener transferListener() {
    return new FileTransfer.Listener() {
      @Override
      public void warn(String message) {
        values.listener.accept(new Event.Warning(message));
      }

      @Override
      public void progress(String url, long bytes, long total, boolean finished) {
        values.listener.accept(new Event.Download(url, bytes, total, finished));
      }
    };
  }

  EvalEnvironment evalEnvironment(
      Store store, Realiser realiser, Supplier<FetcherService> fetching) {
    return new EvalEnvironment(
        values.repair ? new RepairingStore(store) : store,
        realiser,
        fetching,
        grants(),
        storeContext(),
        new HostEvalIO(values.environment),
        values.workingDirectory,
        values.allFiles ? null : values.readable,
        lookupPaths(),
        values.mountedLookups,
        BundledLibrary::root,
        values.commandLine,
        this::report);
  }

  /**
   * Fetchers read the default file system, so file grants on another one must not apply to them.
   */
  private Set<EvalEnvironment.Grant> grants() {
    Set<EvalEnvironment.Grant> grants = EnumSet.noneOf(EvalEnvironment.Grant.class);
    if (values.network) {
      grants.add(EvalEnvironment.Grant.NETWORK);
    }
    if (values.workingDirectory.getFileSystem().equals(FileSystems.getDefault())) {
      grants.add(EvalEnvironment.Grant.LOCAL_FETCHES);
    }
    return grants;
  }

  /**
   * Returns null if results cannot be cached. The key is extended by everything in this
   * configuration that can change a result.
   */
  @Nullable ResultCache resultCache(Store store, List<String> key) {
    Path folder = CacheFolder.of(values.environment).orElse(null);
    if (folder == null
        || values.repair
        || !settings.flag("eval-cache", true)
        || values.debugger != null
        || !values.toolOptions.isEmpty()
        || !values.builtins.isEmpty()
        || !values.fetchers.isEmpty()
        || !values.mountedLookups.isEmpty()
        || !values.workingDirectory.getFileSystem().equals(FileSystems.getDefault())) {
      return null;
    }
    List<Object> parts =
        new ArrayList<>(
            List.of(
                BuildFingerprint.current(),
                store.uri(),
                store.directory(),
                values.workingDirectory,
                values.environment.getOrDefault("HOME", ""),
                values.readOnly,
                values.allFiles,
                values.network,
                settings.system()));
    for (Collection<?> more :
        List.of(new TreeMap<>(values.settings).entrySet(), values.readable, lookupPaths(), key)) {
      parts.add(more.size());
      parts.addAll(more);
    }
    List<String> words = new ArrayList<>();
    for (Object part : parts) {
      words.add(part instanceof Path path ? PathCodec.toBytes(path).toText() : part.toString());
    }
    return new ResultCache(folder, words);
  }

  /** Returns null if compiled sources are not to be kept on disk. */
  CodeCache.@Nullable Location codeCache() {
    Path folder =
        settings.flag("code-cache", true) ? CacheFolder.of(values.environment).orElse(null) : null;
    return folder == null
        ? null
        : new CodeCache.Location(folder.resolve("code"), BuildFingerprint.current());
  }

  Inspection inspection() {
    Consumer<Suspension> debugger = values.debugger;
    return new Inspection(
        Map.copyOf(values.toolOptions),
        debugger == null ? null : Suspension.debuggerOf(debugger, settings),
        message -> values.listener.accept(new Event.Warning(message)));
  }

  List<Builtin> builtins() {
    return List.copyOf(values.builtins.values());
  }

  private List<String> lookupPaths() {
    List<String> entries = new ArrayList<>(values.lookupPaths);
    String variable = values.commandLine ? values.environment.getOrDefault("NIX_PATH", "") : "";
    entries.addAll(settings.words("nix-path", String.join(" ", NixPathVariable.split(variable))));
    if (values.commandLine && !settings.flag("restrict-eval", false)) {
      entries.addAll(NixPathVariable.channels(values.environment, settings));
    }
    return entries;
  }

  void report(Diagnostic message) {
    values.listener.accept(
        switch (message.kind()) {
          case TRACE -> new Event.Trace(message.text());
          case EVALUATION_WARNING -> new Event.EvaluationWarning(message.text());
          case WARNING -> new Event.Warning(message.text().toString());
        });
  }

  /** Builds a configuration. Not thread-safe. */
  public static final class Builder {
    private final Map<String, String> settings = new HashMap<>();
    private final List<Path> readable = new ArrayList<>();
    private final List<String> lookupPaths = new ArrayList<>();
    private final List<Map.Entry<String, Path>> mountedLookups = new ArrayList<>();
    private final List<Fetcher> fetchers = new ArrayList<>();
    private final Map<String, JavaBuilder> javaBuilders = new HashMap<>();
    private final Map<String, Builtin> builtins = new HashMap<>();
    private final Map<String, String> toolOptions = new HashMap<>();
    private @Nullable Consumer<Suspension> debugger;
    private Map<String, String> environment = Map.of();
    private Path workingDirectory = PathCodec.workingDirectory();
    private Consumer<Event> listener = _ -> {};
    private long timeLimitNanos = Long.MAX_VALUE;
    private long allocationBudget = Long.MAX_VALUE;
    private boolean allFiles;
    private boolean network;
    private boolean readOnly;
    private boolean repair;
    private boolean commandLine;

    private Builder() {}

    private Builder(Builder other) {
      settings.putAll(other.settings);
      readable.addAll(other.readable);
      lookupPaths.addAll(other.lookupPaths);
      mountedLookups.addAll(other.mountedLookups);
      environment = other.environment;
      workingDirectory = other.workingDirectory;
      listener = other.listener;
      timeLimitNanos = other.timeLimitNanos;
      allocationBudget = other.allocationBudget;
      allFiles = other.allFiles;
      network = other.network;
      fetchers.addAll(other.fetchers);
      builtins.putAll(other.builtins);
      javaBuilders.putAll(other.javaBuilders);
      toolOptions.putAll(other.toolOptions);
      debugger = other.debugger;
      readOnly = other.readOnly;
      repair = other.repair;
      commandLine = other.commandLine;
    }

    /**
     * Sets a setting by its name in {@code nix.conf}, such as {@code max-jobs} or {@code
     * pure-eval}. The value is checked when the setting is first used. An unknown name draws an
     * {@link Event.Warning} when an engine is opened.
     */
    public Builder setting(String name, String value) {
      settings.put(SettingNames.current(requireNonNull(name)), requireNonNull(value));
      return this;
    }

    /**
     * Sets all the settings that were read from {@code nix.conf}. Some are grants, such as {@code
     * allowed-uris}, {@code nix-path} and {@code allow-import-from-derivation}.
     */
    public Builder settings(NixConf conf) {
      settings.putAll(conf.values());
      return this;
    }

    /**
     * Sets Nix's own defaults for {@code substituters}, {@code trusted-public-keys} and {@code
     * flake-registry}: its public cache and registry. Call this before {@link #settings}, so that
     * {@code nix.conf} overrides them.
     */
    public Builder usePublicServers() {
      return setting("flake-registry", "https://channels.nixos.org/flake-registry.json")
          .setting("substituters", "https://cache.nixos.org/")
          .setting(
              "trusted-public-keys",
              "cache.nixos.org-1:6NCHdD59X431o0gWypbMrAURkbJ16ZPMQFGspcDShjY=");
    }

    /** The variables that {@code getEnv}, {@code ~} and {@code impureEnvVars} see. */
    public Builder environment(Map<String, String> variables) {
      environment = Map.copyOf(variables);
      return this;
    }

    /**
     * Lets Nix code read a file, or a directory and everything below it. A symbolic link in it
     * grants no access to a target outside.
     */
    public Builder allowFiles(Path tree) {
      readable.add(requireNonNull(tree));
      return this;
    }

    /** Lets Nix code read whatever this process can. */
    public Builder allowAllFiles() {
      allFiles = true;
      return this;
    }

    /**
     * Lets Nix code fetch from any host. To allow only some URLs, use the setting {@code
     * allowed-uris} instead.
     */
    public Builder allowNetwork() {
      network = true;
      return this;
    }

    /**
     * Adds {@code builtins.<name>}, a function of this many arguments. {@link Graupel#open} fails
     * if Nix already has a builtin of that name.
     *
     * @throws IllegalArgumentException if the arity is not positive
     */
    public Builder builtin(String name, int arity, JavaFunction function) {
      builtins.put(
          name, JavaFunctions.builtin(name, (int) positive(arity), requireNonNull(function)));
      return this;
    }

    /** Adds a fetcher, which takes precedence over Graupel's own for its types. */
    public Builder fetcher(Fetcher fetcher) {
      fetchers.add(requireNonNull(fetcher));
      return this;
    }

    /**
     * Registers a builder that runs in this process. It builds every derivation whose {@code
     * builder} is {@code name}, such as {@code java:zip}, whatever its {@code system}.
     */
    public Builder javaBuilder(String name, JavaBuilder builder) {
      javaBuilders.put(requireNonNull(name), requireNonNull(builder));
      return this;
    }

    /** Lets Nix code start builds, by reading their outputs. */
    public Builder allowImportFromDerivation() {
      return setting("allow-import-from-derivation", "true");
    }

    /** Makes evaluations compute store paths without writing anything to the store. */
    public Builder readOnly(boolean computeOnly) {
      readOnly = computeOnly;
      return this;
    }

    /** Makes evaluations write a derivation or source again if the store's copy is damaged. */
    public Builder repair(boolean rewritesDamaged) {
      repair = rewritesDamaged;
      return this;
    }

    /** Adds a lookup path as {@code -I} takes it, and lets Nix code read it. */
    public Builder lookupPath(String entry) {
      lookupPaths.add(requireNonNull(entry));
      return this;
    }

    /** Makes {@code <name>} a file or folder of any file system, and lets Nix code read it. */
    public Builder lookupPath(String name, Path tree) {
      mountedLookups.add(Map.entry(name, tree));
      return this;
    }

    /**
     * Sets the base of relative paths. Nix code sees this directory's file system at {@code /}, and
     * any other file system under a directory such as {@code /<jar>}.
     */
    public Builder workingDirectory(Path folder) {
      workingDirectory =
          folder.getFileSystem().equals(FileSystems.getDefault())
              ? PathCodec.workingDirectory().resolve(folder)
              : folder.toAbsolutePath();
      return this;
    }

    /** Sets the receiver of all events. It is called from any thread, so it must be thread-safe. */
    public Builder listener(Consumer<Event> events) {
      listener = requireNonNull(events);
      return this;
    }

    /**
     * Limits the total running time of each evaluation. The time between calls does not count.
     *
     * @throws IllegalArgumentException if the limit is not positive
     */
    public Builder timeLimit(Duration limit) {
      timeLimitNanos = positive(TimeUnit.NANOSECONDS.convert(limit));
      return this;
    }

    /**
     * Limits the total bytes that each evaluation may allocate, garbage included.
     *
     * @throws IllegalArgumentException if the budget is not positive
     */
    public Builder allocationBudget(long bytes) {
      allocationBudget = positive(bytes);
      return this;
    }

    /**
     * Calls a debugger where an error arises and at {@code builtins.break}, on the evaluating
     * thread. The settings {@code debugger-on-trace}, {@code debugger-on-warn} and {@code
     * ignore-try} apply. Code runs several times slower.
     */
    public Builder debugger(Consumer<Suspension> handler) {
      debugger = requireNonNull(handler);
      return this;
    }

    /**
     * Runs all code under one of Truffle's tools, such as {@code dap} or {@code cpusampler}, whose
     * artifact must be on the class or module path. A tool prints to {@link System#err}. Code runs
     * several times slower. If the tool cannot start, evaluations fail with the reason.
     */
    public Builder toolOption(String name, String value) {
      toolOptions.put(requireNonNull(name), requireNonNull(value));
      return this;
    }

    private static long positive(long limit) {
      if (limit <= 0) {
        throw new IllegalArgumentException("a limit or arity must be positive, and is " + limit);
      }
      return limit;
    }

    /** Makes the configuration. The builder can still be used afterwards. */
    public Configuration build() {
      return new Configuration(this);
    }
  }
}
