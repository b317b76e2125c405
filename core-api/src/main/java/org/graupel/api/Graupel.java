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
import org.graupel.store.PathInfo;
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
    configuration.warnOfUnknownSettings();
    if (!configuration.builtins().isEmpty()) {
      // Starting the language now rejects a builtin whose name is already taken.
      language();
    }
  }

  /** Starts the language on first use, so that a hit in the result cache does not pay for it. */
  private synchronized LanguageEngine language() {
    if (language == null) {
      UnsupportedSettings.EVALUATION.check(configuration.storeContext());
      language =
          new LanguageEngine(
              settings,
              new FlakeLanguageSupport(),
              configuration.builtins(),
              configuration.codeCache(),
              configuration.inspection());
    }
    return language;
  }

  EvalState newState(@Nullable DependencyLog dependencies) {
    return language()
        .newState(
            configuration.evalEnvironment(store, realiser, this::fetchers),
            configuration.resourceLimits(),
            dependencies);
  }

  Configuration configuration() {
    return configuration;
  }

  /**
   * Opens an engine with the {@linkplain Configuration#safe safe} configuration. Close the engine
   * before the store.
   */
  public static Graupel open(Store store) {
    return open(store, Configuration.safe());
  }

  /**
   * Opens an engine. Close it before the store, which it does not own.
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

  /** The version of Nix that Graupel behaves like. */
  public static String nixVersion() {
    return Globals.NIX_VERSION;
  }

  /** The store that the engine was opened on. */
  public Store store() {
    return store;
  }

  /** The system type that it builds for, such as {@code x86_64-linux}. */
  public String system() {
    return configuration.settings().system();
  }

  /**
   * Starts an evaluation. This is cheap. The new evaluation reads all files afresh.
   *
   * @throws IllegalStateException if the engine is closed
   */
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

  /**
   * What {@link #realise} would build and download, without doing it. This may query binary caches.
   *
   * @throws StoreException if a derivation cannot be read
   * @throws IllegalStateException if the engine is closed
   */
  public BuildPlan plan(List<? extends DerivedPath> paths) {
    return realiser.get().plan(paths);
  }

  /**
   * Those of the paths that a binary cache lists, as {@code nix-env --query --status} shows them.
   * Only caches with {@code WantMassQuery} are asked, many paths at a time, and signatures are not
   * checked.
   *
   * @throws InterruptedException if interrupted while it waits for a cache
   * @throws IllegalStateException if the engine is closed
   */
  public Set<StorePath> substitutable(Collection<StorePath> paths) throws InterruptedException {
    return Set.copyOf(realiser.get().substitutable(paths));
  }

  /**
   * Makes paths valid in the background, by substituting or building what is missing. The future
   * has one result for each path, in order, or fails with a {@link BuildException} or another
   * {@link StoreException}. Cancelling it stops the builds that no other request is waiting for.
   *
   * @throws IllegalStateException if the engine is closed
   */
  public CompletableFuture<List<RealisedPath>> realise(List<? extends DerivedPath> paths) {
    return realise(paths, realiser::report);
  }

  /**
   * Like {@link #realise(List)}, but sends the progress to this listener instead of the
   * configuration's. The listener is called from any thread.
   *
   * @throws IllegalStateException if the engine is closed
   */
  public CompletableFuture<List<RealisedPath>> realise(
      List<? extends DerivedPath> paths, Consumer<BuildEvent> listener) {
    return realiser.get().realiseAsync(paths, listener);
  }

  /**
   * Rebuilds derivations whose outputs are already valid, and compares the results, as {@code
   * nix-build --check} does. The existing outputs stay. The future fails with {@link
   * BuildException.Kind#NOT_DETERMINISTIC} if one differs.
   *
   * @throws IllegalStateException if the engine is closed
   */
  public CompletableFuture<List<RealisedPath>> check(
      List<? extends DerivedPath> paths, Consumer<BuildEvent> listener) {
    return realiser.get().checkAsync(paths, listener);
  }

  /**
   * Realises paths as {@code nix-build --repair} does, and waits for that. It hashes their closure
   * and the inputs of any build, and substitutes or builds each damaged path again.
   *
   * @throws StoreException if the store cannot repair, or a path cannot be made again
   * @throws InterruptedException if the thread is interrupted
   */
  public List<RealisedPath> repair(List<? extends DerivedPath> paths, Consumer<BuildEvent> listener)
      throws InterruptedException {
    return new ClosureRepair(this, listener).run(paths);
  }

  /**
   * Downloads a file or archive into the store, as {@code nix-prefetch-url} does. The URL needs no
   * grant. The result's {@linkplain PathInfo#contentAddress content address} has the hash.
   *
   * @throws StoreException if it cannot be downloaded or unpacked, or has another hash than
   *     expected
   * @throws InterruptedException if the thread is interrupted
   */
  public PathInfo prefetch(Prefetch download) throws InterruptedException {
    return download.into(store, fetchers());
  }

  /**
   * Prepares a program that sees these paths and their closure at the store's logical directory. It
   * is not sandboxed, and sees the rest of the machine as usual.
   *
   * @param words the program, such as {@code /nix/store/…-hello/bin/hello}, and its arguments
   * @throws StoreException if a path is not valid, or the store cannot be mounted
   */
  public Command command(Collection<StorePath> paths, List<String> words) {
    return new Command(StoreProcessLauncher.of(store, realiser.settings(), paths, words));
  }

  /**
   * The names of the programs in a valid path's {@code bin} directory, sorted.
   *
   * @throws StoreException if the directory cannot be read
   */
  public List<String> programs(StorePath path) {
    return StorePrograms.of(store, path).stream().map(Bytes::toText).toList();
  }

  /**
   * Prepares the shell of a derivation in the store. It builds nothing: first {@linkplain #realise
   * realise} the {@linkplain Derivation#inputs inputs} that it is to have, or use {@link
   * NixPackage#shell}.
   *
   * @throws StoreException if the path is not a valid derivation
   */
  public Shell shell(StorePath derivation, Shell.Options options) {
    return shell(derivation, options, null);
  }

  /**
   * Like {@link #shell}, but as {@code nix develop} does it: the setup script sees none of the
   * user's variables, a pure shell inherits only those in {@code keep}, and {@code NIX_BUILD_SHELL}
   * is ignored.
   *
   * @param outputs the directory for the outputs, so that {@code $out} is {@code outputs/out}
   * @throws StoreException if the path is not a valid derivation
   */
  public Shell develop(StorePath derivation, Shell.Options options, Path outputs) {
    return shell(derivation, options, outputs.toAbsolutePath());
  }

  /**
   * Runs a derivation's setup on the host, unconfined, and saves what it leaves. First {@linkplain
   * #realise realise} the derivation's {@linkplain Derivation#inputs inputs}. Given the path of an
   * environment that was saved earlier, by Graupel or Nix, it reads that.
   *
   * @throws StoreException if the path is neither, or the setup fails
   * @throws InterruptedException if the thread is interrupted
   */
  public BuildEnvironment buildEnvironment(StorePath path) throws InterruptedException {
    return path.isDerivation()
        ? BuildEnvironment.record(this, path)
        : BuildEnvironment.read(this, path);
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

  /**
   * Tests whether the compiler and the sandbox work on this machine. This may take a second.
   *
   * @throws InterruptedException if the thread is interrupted
   */
  public Status status() throws InterruptedException {
    SandboxStatus sandbox = SandboxStatus.probe(realiser.settings());
    return new Status(
        language().isCompiling(),
        sandbox.available(),
        sandbox.detail(),
        realiser.settings().system());
  }

  /**
   * Cancels all evaluations and builds, and waits until the engine's threads have ended. The store
   * stays open.
   */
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
