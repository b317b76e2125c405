package org.graupel.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.graupel.fetchers.Fetchers;
import org.graupel.flake.FlakeLanguageSupport;
import org.graupel.lang.builtins.Globals;
import org.graupel.lang.cache.DependencyLog;
import org.graupel.lang.eval.EvalSettings;
import org.graupel.lang.eval.EvalState;
import org.graupel.lang.truffle.LanguageEngine;
import org.graupel.runtime.sandbox.SandboxStatus;
import org.graupel.runtime.shell.DerivationShell;
import org.graupel.runtime.shell.StoreProcessLauncher;
import org.graupel.runtime.shell.StorePrograms;
import org.graupel.store.BuildEvent;
import org.graupel.store.BuildException;
import org.graupel.store.BuildPlan;
import org.graupel.store.Bytes;
import org.graupel.store.Derivation;
import org.graupel.store.DerivedPath;
import org.graupel.store.RealisedPath;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.settings.UnsupportedSettings;
import org.jspecify.annotations.Nullable;

/**
 * A Nix engine on one store. It keeps parsed and compiled code between evaluations, so make one and
 * keep it. Thread-safe.
 *
 * {@snippet :
 * try (Store store = Stores.open("memory://");
 *     Graupel nix = Graupel.open(store);
 *     Evaluation evaluation = nix.evaluation()) {
 *   Path output = evaluation.file(Path.of("default.nix")).build();
 * }
 * }
 */
public final class Graupel implements AutoCloseable {
  private final Store store;
  private final Configuration configuration;
  private final EvalSettings settings;
  private final LazyRealiser realiser;
  private final Set<Evaluation> open = new HashSet<>();
  private final ResourceFileSystem resources = new ResourceFileSystem();
  private @Nullable LanguageEngine language;
  private @Nullable Fetchers fetchers;
  private boolean closed;

  private Graupel(Store store, Configuration configuration) {
    this.store = store;
    this.configuration = configuration;
    this.realiser = new LazyRealiser(store, configuration, this::fetchers);
    this.settings = configuration.evalSettings(store);
    if (!configuration.builtins().isEmpty()) {
      // A name that is taken is refused here and now.
      language();
    }
  }

  /** It starts only when something is evaluated, which a result from the cache is not. */
  private synchronized LanguageEngine language() {
    if (language == null) {
      UnsupportedSettings.EVALUATION.check(configuration.storeContext());
      language = new LanguageEngine(settings, new FlakeLanguageSupport(), configuration.builtins());
    }
    return language;
  }

  EvalState newState(@Nullable DependencyLog dependencies) {
    return language()
        .newSession(
            configuration.evalEnvironment(store, realiser, this::fetchers),
            configuration.resourceLimits(),
            dependencies);
  }

  Configuration configuration() {
    return configuration;
  }

  /** An engine with the {@linkplain Configuration#safe safe} configuration. */
  public static Graupel open(Store store) {
    return open(store, Configuration.safe());
  }

  /**
   * An engine on a store that the caller closes after it.
   *
   * @throws StoreException if a setting has a malformed value
   */
  public static Graupel open(Store store, Configuration configuration) {
    return new Graupel(store, configuration);
  }

  /** Graupel's own version. */
  public static String version() {
    try (InputStream in = requireNonNull(Graupel.class.getResourceAsStream("version.txt"))) {
      return new String(in.readAllBytes(), UTF_8).strip();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The version of Nix whose behaviour this is. */
  public static String nixVersion() {
    return Globals.NIX_VERSION;
  }

  public Store store() {
    return store;
  }

  /** The system type that it builds for, such as {@code x86_64-linux}. */
  public String system() {
    return configuration.settings().system();
  }

  /** Starts an evaluation. This is cheap, and it sees files as they are from now on. */
  public Evaluation evaluation() {
    synchronized (open) {
      if (closed) {
        throw new IllegalStateException("the engine is closed");
      }
      Evaluation evaluation = new Evaluation(this);
      open.add(evaluation);
      return evaluation;
    }
  }

  void forget(Evaluation evaluation) {
    synchronized (open) {
      open.remove(evaluation);
    }
  }

  synchronized Fetchers fetchers() {
    if (fetchers == null) {
      fetchers = configuration.fetchers(store);
    }
    return fetchers;
  }

  ResourceFileSystem resources() {
    return resources;
  }

  LazyRealiser realiser() {
    return realiser;
  }

  /** What {@link #realise} would do. */
  public BuildPlan plan(List<? extends DerivedPath> paths) {
    return realiser.get().plan(paths);
  }

  /**
   * Makes paths valid, building what is missing. Cancelling the result ends the builds that nobody
   * else awaits. It fails with a {@link BuildException} or another {@link StoreException}.
   */
  public CompletableFuture<List<RealisedPath>> realise(List<? extends DerivedPath> paths) {
    return realise(paths, realiser::report);
  }

  /** The same, with its progress told to this listener in place of the configuration's. */
  public CompletableFuture<List<RealisedPath>> realise(
      List<? extends DerivedPath> paths, Consumer<BuildEvent> listener) {
    return realiser.get().realiseAsync(paths, listener);
  }

  /**
   * Builds again derivations whose outputs are valid, and leaves those as they are. It fails with
   * {@link BuildException.Kind#NOT_DETERMINISTIC} if one comes out differently.
   */
  public CompletableFuture<List<RealisedPath>> check(
      List<? extends DerivedPath> paths, Consumer<BuildEvent> listener) {
    return realiser.get().checkAsync(paths, listener);
  }

  /**
   * Prepares a program that sees these valid paths, and all that they refer to, at the store's
   * logical directory. All else is the host's.
   *
   * @param words the program, such as {@code /nix/store/…-hello/bin/hello}, and its arguments
   */
  public Command command(Collection<StorePath> paths, List<String> words) {
    return new Command(StoreProcessLauncher.of(store, realiser.settings(), paths, words));
  }

  /** The names of the programs in the {@code bin} of a valid path, in order. */
  public List<String> programs(StorePath path) {
    return StorePrograms.of(store, path).stream().map(Bytes::toText).toList();
  }

  /**
   * Prepares the shell of a derivation in the store. It builds nothing: first {@linkplain #realise
   * realise} the {@linkplain Derivation#inputs inputs} that it is to have, or use {@link
   * NixPackage#shell}.
   */
  public Shell shell(StorePath derivation, Shell.Options options) {
    return shell(derivation, options, null);
  }

  /**
   * The same in the manner of {@code nix develop}. The setup sees none of the user's variables, a
   * pure shell inherits only those to keep, and {@code NIX_BUILD_SHELL} has no say.
   *
   * @param outputs the folder in which each output has its place, such as {@code outputs/out}
   */
  public Shell develop(StorePath derivation, Shell.Options options, Path outputs) {
    return shell(derivation, options, outputs.toAbsolutePath());
  }

  private Shell shell(StorePath derivation, Shell.Options options, @Nullable Path outputs) {
    return new Shell(
        new DerivationShell(
            store,
            realiser.settings(),
            derivation,
            options.pure() ? options.keep() : null,
            options.bash(),
            outputs),
        configuration.workingDirectory());
  }

  /** Asks the running engine and the machine what they can do. This may take a second. */
  public Status status() throws InterruptedException {
    SandboxStatus sandbox = SandboxStatus.probe(realiser.settings());
    return new Status(
        language().isCompiling(),
        sandbox.available(),
        sandbox.detail(),
        realiser.settings().system());
  }

  /** Cancels and closes what is still running, and waits until its threads have ended. */
  @Override
  public void close() {
    List<Evaluation> remaining;
    synchronized (open) {
      closed = true;
      remaining = List.copyOf(open);
    }
    remaining.forEach(Evaluation::close);
    realiser.close();
    LanguageEngine started;
    synchronized (this) {
      started = language;
    }
    if (started != null) {
      started.close();
    }
    resources.close();
    synchronized (this) {
      if (fetchers != null) {
        fetchers.close();
      }
    }
  }

  /**
   * What an engine can do on this machine. Immutable.
   *
   * @param jit whether Graal compiles hot Nix code
   * @param sandbox whether builds can run
   * @param sandboxDetail the sandbox's version, or the cause and remedy of its failure
   * @param system the system type that it builds for
   */
  public record Status(boolean jit, boolean sandbox, String sandboxDetail, String system) {}

  /**
   * The name that a mistyped one most likely stands for, for a "did you mean" in your own messages.
   * It is empty if no name is within three edits, or fewer for a short word.
   */
  public static Optional<String> closestName(String typed, Collection<String> names) {
    return Typos.closest(typed, names);
  }
}
