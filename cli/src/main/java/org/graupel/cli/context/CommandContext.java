package org.graupel.cli.context;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.stream.Stream;
import org.graupel.api.Configuration;
import org.graupel.api.Evaluation;
import org.graupel.api.Event;
import org.graupel.api.Graupel;
import org.graupel.api.Source;
import org.graupel.api.UserPaths;
import org.graupel.api.Value;
import org.graupel.cli.command.CommonFlags;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.output.ConsoleReporter;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.ProcessEnvironment;
import org.graupel.store.Bytes;
import org.graupel.store.DerivedPath;
import org.graupel.store.RootStore;
import org.graupel.store.Store;
import org.graupel.store.StoreContext;
import org.graupel.store.StorePath;
import org.graupel.store.StoreUri;
import org.graupel.store.Stores;
import org.jspecify.annotations.Nullable;

/** The store, engine and evaluation of one command, set up as its flags and settings say. */
public final class CommandContext implements AutoCloseable {
  private static final String STANDARD_INPUT = "-";

  /**
   * The daemon protocol has a mandatory field for each of these, so the client's value always
   * replaces the daemon's.
   */
  private static final Set<String> ALWAYS_SENT =
      Set.of(
          "cores",
          "fallback",
          "keep-failed",
          "keep-going",
          "max-jobs",
          "max-silent-time",
          "substitute");

  /** A smaller heap is not worth the pause of a full collection. */
  private static final long WORTH_RELEASING_BYTES = 64 << 20;

  private final Invocation invocation;
  private final Store store;
  private final Mode mode;
  private final ConsoleReporter reporter;
  private Path expressionFolder;
  private @Nullable Graupel engine;

  /** Kept, since a later evaluation may need it again. */
  private byte @Nullable [] input;

  private @Nullable Evaluation evaluation;
  private RootStore.@Nullable TemporaryRoots roots;

  private CommandContext(Invocation invocation, Store store, Mode mode) {
    this.invocation = invocation;
    this.store = store;
    this.mode = mode;
    this.expressionFolder = invocation.base();
    this.reporter = ConsoleReporter.of(invocation, store, mode.logs());
  }

  /** The choices that each command makes about its evaluation and build logs. */
  public record Mode(boolean pure, boolean readOnly, ConsoleReporter.Style logs) {}

  public static CommandContext open(Invocation invocation, Mode mode) {
    return open(invocation, mode, storeUri(invocation));
  }

  public static CommandContext open(Invocation invocation, Mode mode, StoreUri uri) {
    Store store = openStore(invocation, uri);
    try {
      return new CommandContext(
          invocation,
          invocation
              .arguments()
              .value(EvalFlags.EVAL_STORE)
              .map(
                  other ->
                      Stores.withEvalStore(
                          store, openStore(invocation, storeUri(invocation, other))))
              .orElse(store),
          mode);
    } catch (RuntimeException e) {
      store.close();
      throw e;
    }
  }

  /**
   * Opens a store. Settings from the system's {@code nix.conf} are not sent to a local daemon,
   * which has read them itself and would warn about the restricted ones.
   */
  public static Store openStore(Invocation invocation, StoreUri uri) {
    StoreContext context = storeContext(invocation, false);
    Map<String, String> settings = new HashMap<>(context.settings());
    if (uri.scheme().equals("daemon") || uri.scheme().equals("unix")) {
      settings
          .keySet()
          .removeIf(
              name -> invocation.settings().isSystemWide(name) && !ALWAYS_SENT.contains(name));
    }
    return Stores.open(uri, new StoreContext(settings, context.environment(), context.warnings()));
  }

  /**
   * The context for opening or copying between stores. Pass false for a daemon, which has its own
   * defaults.
   */
  public static StoreContext storeContext(Invocation invocation, boolean withDefaults) {
    Configuration.Builder builder =
        configure(invocation, new Mode(false, false, ConsoleReporter.Style.HIDDEN), withDefaults);
    StoreContext context = builder.build().storeContext();
    return new StoreContext(context.settings(), context.environment(), invocation.terminal()::warn);
  }

  /** The value of every setting, as an engine of this command would see it. */
  public static Map<String, String> effectiveSettings(Invocation invocation) {
    Mode mode =
        new Mode(
            invocation.settings().flag("pure-eval", true), false, ConsoleReporter.Style.HIDDEN);
    return configure(invocation, mode, true).build().effectiveSettings();
  }

  /** The configuration of a server, which has the commands' defaults and evaluates nothing. */
  public static Configuration serverConfiguration(Invocation invocation) {
    return configure(invocation, new Mode(false, false, ConsoleReporter.Style.HIDDEN), true)
        .listener(
            event -> {
              if (event instanceof Event.Warning warning) {
                invocation.terminal().warn(warning.message());
              }
            })
        .build();
  }

  /** Where the user's profiles and channels are. This opens no store. */
  public static UserPaths userPaths(Invocation invocation) {
    Mode mode = new Mode(false, false, ConsoleReporter.Style.HIDDEN);
    return UserPaths.of(configure(invocation, mode, false).build(), storeUri(invocation));
  }

  public static StoreUri storeUri(Invocation invocation) {
    return storeUri(invocation, invocation.settings().text("store", "auto"));
  }

  public static StoreUri storeUri(Invocation invocation, String given) {
    String text = given;
    if (text.startsWith(".")
        || (text.contains("/") && !text.contains(":") && !text.contains("?"))) {
      text = ByteStrings.of(invocation.process().path(text));
    }
    return StoreUri.parse(text).withEnvironment(invocation.process().environment());
  }

  private static Configuration.Builder configure(
      Invocation invocation, Mode mode, boolean withDefaults) {
    ProcessEnvironment process = invocation.process();
    Configuration.Builder builder = Configuration.commandLine(process.environment()).toBuilder();
    if (withDefaults) {
      builder
          .usePublicServers()
          .setting(
              "builders",
              "@" + process.environment().getOrDefault("NIX_CONF_DIR", "/etc/nix") + "/machines");
    }
    builder.settings(invocation.settings());
    invocation.arguments().values(EvalFlags.INCLUDE).forEach(builder::lookupPath);
    if (invocation.arguments().has(CommonFlags.REFRESH)) {
      for (String name :
          List.of(
              "tarball-ttl",
              "narinfo-cache-negative-ttl",
              "narinfo-cache-positive-ttl",
              "narinfo-cache-meta-ttl")) {
        builder.setting(name, "0");
      }
    }
    if (invocation.arguments().has(CommonFlags.OFFLINE)) {
      builder
          .setting("tarball-ttl", Long.toString(Long.MAX_VALUE))
          .setting(
              "substitute",
              Boolean.toString(
                  invocation.arguments().settings().stream()
                          .anyMatch(flag -> flag.name().equals("substitute"))
                      && invocation.settings().flag("substitute", false)))
          .setting("download-attempts", "1")
          .setting("connect-timeout", "1");
    }
    return builder
        .setting("pure-eval", Boolean.toString(mode.pure()))
        .readOnly(mode.readOnly())
        .repair(invocation.arguments().has(EvalFlags.REPAIR))
        .workingDirectory(process.folder());
  }

  public Store store() {
    return store;
  }

  /**
   * The engine, which is opened on first use, since commands that only use the store do not need
   * it.
   */
  public Graupel engine() {
    if (engine == null) {
      engine =
          Graupel.open(
              store, withDebuggers(configure(invocation, mode, true)).listener(reporter).build());
    }
    return engine;
  }

  private Configuration.Builder withDebuggers(Configuration.Builder builder) {
    if (invocation.arguments().has(EvalFlags.DEBUGGER)) {
      builder.debugger(
          ServiceLoader.load(DebuggerFrontEnd.class)
              .findFirst()
              .orElseThrow()
              .open(invocation, this));
    }
    for (String port : invocation.arguments().values(EvalFlags.DAP)) {
      builder.toolOption("dap", DebugPort.address(port)).toolOption("dap.WaitAttached", "true");
    }
    return builder;
  }

  public Evaluation evaluation() {
    if (evaluation == null) {
      return continueIn(engine().evaluation());
    }
    return evaluation;
  }

  /** Closes the evaluation, and uses this new one of the same engine from now on. */
  Evaluation continueIn(Evaluation fresh) {
    endEvaluation();
    evaluation = fresh;
    reporter.evaluating();
    List<String> pairs = invocation.arguments().values(EvalFlags.OVERRIDE_FLAKE);
    for (int i = 0; i < pairs.size(); i += 2) {
      fresh.overrideFlake(pairs.get(i), pairs.get(i + 1));
    }
    return fresh;
  }

  /** Closes the evaluation, so that the next one reads all files afresh. */
  public void endEvaluation() {
    if (evaluation != null) {
      evaluation.close();
      evaluation = null;
    }
  }

  /**
   * Ends the evaluation before a build, and gives its values and code back. The requested
   * derivations and their outputs stay safe from the garbage collector until this is closed. The
   * caller must hold no value.
   */
  public void releaseEvaluation(List<DerivedPath> wanted) {
    Runtime runtime = Runtime.getRuntime();
    if (engine == null || runtime.totalMemory() - runtime.freeMemory() < WORTH_RELEASING_BYTES) {
      return;
    }
    roots = store.capability(RootStore.class).map(RootStore::openTemporaryRoots).orElse(null);
    if (roots != null) {
      roots.add(wanted.stream().flatMap(this::pathsOf).toList());
    }
    evaluation = null;
    engine.close();
    engine = null;
    // A build allocates too little to start a collection, and only a full one shrinks the heap.
    if (Boolean.getBoolean("graupel.standalone")) {
      System.gc();
    }
  }

  private Stream<StorePath> pathsOf(DerivedPath request) {
    return switch (request) {
      case DerivedPath.Opaque(StorePath path) -> Stream.of(path);
      case DerivedPath.Built(StorePath derivation, _) ->
          Stream.concat(
              Stream.of(derivation),
              Stores.readDerivation(store, derivation).knownOutputs().values().stream());
    };
  }

  public ConsoleReporter reporter() {
    return reporter;
  }

  public BuildRunner buildRunner() {
    return new BuildRunner(engine(), reporter, invocation.arguments().has(EvalFlags.REPAIR));
  }

  public String print(StorePath path) {
    return store.directory().print(path);
  }

  public Value expression(String text) {
    return evaluation().expression(source(text), Map.of());
  }

  /** The value of a file, a folder, a lookup path in angle brackets, or "-" for standard input. */
  public Value file(String name) {
    if (name.equals(STANDARD_INPUT)) {
      return evaluation().expression(standardInput(), Map.of());
    }
    if (isUrl(name)) {
      return expression("import").call(evaluation().tarball(name));
    }
    return isLookup(name)
        ? evaluation().lookupFile(inside(name))
        : evaluation().file(ByteStrings.resolve(invocation.base(), name));
  }

  public Bytes parseExpression(String text) {
    return evaluation().parse(source(text));
  }

  public Bytes parseFile(String name) {
    if (name.equals(STANDARD_INPUT)) {
      return evaluation().parse(standardInput());
    }
    return evaluation()
        .parse(
            isLookup(name) || isUrl(name)
                ? requireNonNull(locate(name, invocation.process().folder())).asPath()
                : invocation.process().path(name));
  }

  /**
   * The store path that an argument names or lies in, directly or by links such as {@code result}.
   */
  public Optional<StorePath> storePath(String word) {
    return Stores.followLinks(store, invocation.process().path(word));
  }

  /** Where a file can be read. A logical store path is translated to the store's real directory. */
  public Path readable(String word) {
    Path file = invocation.process().path(word);
    String name = ByteStrings.of(file);
    return store
        .directory()
        .enclosing(name)
        .filter(store::isValid)
        .map(
            path ->
                ByteStrings.resolve(
                    store.realPath(path), "." + name.substring(print(path).length())))
        .orElse(file);
  }

  private static boolean isUrl(String name) {
    return name.startsWith("http://")
        || name.startsWith("https://")
        || name.startsWith("file://")
        || name.startsWith("flake:")
        || name.startsWith("channel:");
  }

  private Source standardInput() {
    return Source.of("«stdin»", Bytes.unsafeWrap(readInput()));
  }

  /** Reads standard input without a status line, since someone may be typing it. */
  byte[] readInput() {
    if (input == null) {
      reporter.clearStatus();
      input = invocation.process().readInput();
      reporter.evaluating();
    }
    return input;
  }

  private Source source(String text) {
    return Source.of(text).relativeTo(expressionFolder);
  }

  /** Sets the base directory for relative paths in later expressions. */
  public void setExpressionFolder(Path folder) {
    expressionFolder = folder;
  }

  /** The path that a file operand names, relative to a directory; null for standard input. */
  public @Nullable Value locate(String name, Path folder) {
    if (name.equals(STANDARD_INPUT)) {
      return null;
    }
    if (isUrl(name)) {
      return evaluation().tarball(name);
    }
    return isLookup(name)
        ? evaluation().lookup(inside(name))
        : evaluation().value(ByteStrings.resolve(folder, name));
  }

  private static boolean isLookup(String name) {
    return name.length() > 2 && name.startsWith("<") && name.endsWith(">");
  }

  private static String inside(String lookup) {
    return lookup.substring(1, lookup.length() - 1);
  }

  @Override
  public void close() {
    // An interrupt has ended the work already, and must not also cut the cleaning up short.
    boolean interrupted = Thread.interrupted();
    try (store;
        RootStore.TemporaryRoots _ = roots) {
      if (engine != null) {
        engine.close();
      }
    } finally {
      reporter.clearStatus();
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
