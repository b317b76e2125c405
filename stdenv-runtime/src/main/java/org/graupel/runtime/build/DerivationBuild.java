package org.graupel.runtime.build;

import java.io.IOException;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.CancellationException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.graupel.runtime.config.BuildSettings;
import org.graupel.runtime.config.DerivationOptions;
import org.graupel.runtime.config.RemoteBuilderSpec;
import org.graupel.runtime.config.SandboxPath;
import org.graupel.runtime.goal.BuildDirectory;
import org.graupel.runtime.goal.BuildErrors;
import org.graupel.runtime.goal.BuildGoal;
import org.graupel.runtime.goal.CancellationToken;
import org.graupel.runtime.outputs.OutputProcessor;
import org.graupel.runtime.outputs.OutputSigner;
import org.graupel.runtime.sandbox.ImpurePathPolicy;
import org.graupel.runtime.sandbox.SandboxShell;
import org.graupel.runtime.sandbox.SandboxStatus;
import org.graupel.store.BuildEvent;
import org.graupel.store.BuildException;
import org.graupel.store.BuildStore;
import org.graupel.store.Derivation;
import org.graupel.store.JavaBuilder;
import org.graupel.store.PathInfo;
import org.graupel.store.RealisationStore;
import org.graupel.store.RootStore;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.derivation.DerivationReader;
import org.jspecify.annotations.Nullable;

/** Builds one derivation whose inputs are valid, from locking its outputs to registering them. */
public final class DerivationBuild {
  private static final long LOCK_POLL_NANOS = 20_000_000;

  /** One way to run a builder. It leaves the outputs in {@link BuildDirectory#outputFolder}. */
  @FunctionalInterface
  private interface Runner {
    void run(BuildContext context) throws IOException;
  }

  private final BuildHost host;
  private final Store store;
  private final BuildSettings settings;
  private final BuildSlotAllocator slotAllocator;
  private final BuildGoal goal;
  private final Derivation concrete;
  private final Consumer<BuildEvent> events;
  private final CancellationToken cancellation;
  private final BuildErrors errors;

  public DerivationBuild(
      BuildHost host, BuildGoal goal, Consumer<BuildEvent> events, CancellationToken cancellation) {
    this.host = host;
    this.store = host.store();
    this.settings = host.settings();
    this.slotAllocator = host.slots();
    this.goal = goal;
    this.concrete = goal.concrete(store.directory());
    this.events = events;
    this.cancellation = cancellation;
    this.errors = new BuildErrors(store.directory(), goal.path());
  }

  /** Returns the paths of the outputs, by name. */
  public Map<String, StorePath> run() {
    try (RootStore.TemporaryRoots roots =
        isFloating()
            ? store.capability(RootStore.class).map(RootStore::openTemporaryRoots).orElse(null)
            : null) {
      Consumer<Collection<StorePath>> protect = roots == null ? _ -> {} : roots::add;
      Map<String, StorePath> outputs;
      try (BuildStore.Locks locks = lock(concrete.knownOutputs().values())) {
        Map<String, StorePath> earlier = isFloating() ? realised(protect) : concrete.knownOutputs();
        if (!goal.again()
            && (isFloating()
                ? earlier.size() == concrete.outputs().size()
                : goal.wanted().stream().allMatch(store::isValid))) {
          return earlier;
        }
        outputs = dispatch(new Target(locks, earlier, protect));
        if (isFloating() && !goal.derivation().isImpure() && !goal.again()) {
          new OutputSigner(store, settings)
              .record(new DerivationReader(store).ids(goal.derivation()), outputs);
        }
      }
      new PostBuildHook(store, settings, goal, events, cancellation).run(outputs.values());
      return outputs;
    } catch (InterruptedException e) {
      throw new CancellationException("the build was cancelled");
    } catch (IOException e) {
      throw StoreException.of("building '" + store.directory().print(goal.path()) + "'", e);
    }
  }

  /**
   * Where the outputs go.
   *
   * @param locks those of the paths at which the builder writes
   * @param earlier the outputs whose final paths are known before the build
   * @param protect roots the paths that only the build tells
   */
  private record Target(
      BuildStore.@Nullable Locks locks,
      Map<String, StorePath> earlier,
      Consumer<Collection<StorePath>> protect) {}

  private boolean isFloating() {
    return goal.derivation().knownOutputs().isEmpty();
  }

  /** The floating outputs that are valid already. */
  private Map<String, StorePath> realised(Consumer<Collection<StorePath>> protect) {
    Map<String, StorePath> paths = new HashMap<>();
    RealisationStore realisations = store.capability(RealisationStore.class).orElse(null);
    if (realisations != null && !goal.derivation().isImpure()) {
      new DerivationReader(store)
          .ids(goal.derivation())
          .forEach(
              (name, id) ->
                  realisations
                      .queryRealisation(id)
                      .ifPresent(found -> paths.put(name, found.path())));
    }
    protect.accept(paths.values());
    paths.values().removeIf(path -> !store.isValid(path));
    return paths;
  }

  private BuildStore.@Nullable Locks lock(Collection<StorePath> outputs) {
    BuildStore lockable = store.capability(BuildStore.class).orElse(null);
    if (lockable == null) {
      return null;
    }
    Optional<BuildStore.Locks> locks = lockable.tryLock(outputs);
    if (locks.isEmpty()) {
      events.accept(new BuildEvent.Waiting(goal.path()));
    }
    while (locks.isEmpty()) {
      cancellation.check();
      LockSupport.parkNanos(LOCK_POLL_NANOS);
      locks = lockable.tryLock(outputs);
    }
    return locks.get();
  }

  /**
   * Builds locally or on a remote builder, and moves to another if that builder becomes
   * unreachable.
   */
  private Map<String, StorePath> dispatch(Target target) throws IOException, InterruptedException {
    if (slotAllocator.isEmpty()) {
      return build(target);
    }
    DerivationOptions options = DerivationOptions.of(goal.derivation());
    boolean inProcess = inProcess() != null;
    boolean possibleHere = inProcess || refusal() == null;
    // A derivation that uses host tools has this host's tools in its hash, so it stays local.
    boolean staysHere =
        inProcess
            || goal.again()
            || (possibleHere
                && (options.flag("preferLocalBuild")
                    || !options.strings("__impureHostDeps").isEmpty()));
    Set<BuildSlotAllocator.RemoteMachine> tried = new HashSet<>();
    while (true) {
      try (BuildSlotAllocator.Slot slot =
          slotAllocator.take(
              each -> !staysHere && !tried.contains(each) && suits(each.machine),
              possibleHere,
              cancellation)) {
        BuildSlotAllocator.RemoteMachine builder = slot.builder;
        if (builder == null) {
          return build(target);
        }
        tried.add(builder);
        try {
          return new RemoteBuild(host, goal, events, cancellation, builder)
              .run(isFloating() ? null : target.locks, target.protect);
        } catch (BuildException e) {
          throw e;
        } catch (RemoteBuild.InputsRefused e) {
          if (!possibleHere) {
            throw e;
          }
          builder.lose(e);
        } catch (StoreException e) {
          builder.lose(e);
        }
      }
    }
  }

  private boolean suits(RemoteBuilderSpec machine) {
    return machine.suits(goal.derivation().system().toString(), goal.requiredFeatures());
  }

  private Map<String, StorePath> build(Target target) throws IOException {
    DerivationOptions options = DerivationOptions.of(goal.derivation());
    Runner inProcess = inProcess();
    ExternalBuilder helper =
        inProcess != null ? null : ExternalBuilder.of(settings, goal.derivation());
    boolean onHost = inProcess == null && (helper != null || isUnconfined(options));
    Runner runner =
        inProcess != null
            ? inProcess
            : onHost ? context -> new UnconfinedBuild(context, helper).run() : sandboxed(options);
    Set<StorePath> inputs =
        Stores.closure(store, goal.inputs()).stream()
            .map(PathInfo::path)
            .collect(Collectors.toSet());
    cancellation.check();
    events.accept(new BuildEvent.Started(goal.path()));
    try (BuildDirectory buildDirectory =
        inProcess != null ? BuildDirectory.anywhere(store) : BuildDirectory.open(store)) {
      buildDirectory.prepareBuild();
      if (onHost) {
        buildDirectory.buildOutsideStore(concrete.name(), settings.keptFolder);
      }
      try (RecursiveNix recursive =
          inProcess == null && goal.requiredFeatures().contains("recursive-nix")
              ? recursive(inputs, buildDirectory, !onHost)
              : null) {
        try (BuildLog log = new BuildLog(store, goal.path(), settings, events)) {
          runner.run(
              new BuildContext(
                  store,
                  settings,
                  goal,
                  concrete,
                  options,
                  inputs,
                  buildDirectory,
                  log,
                  errors,
                  cancellation,
                  recursive == null ? null : recursive.socket()));
        }
        if (recursive != null) {
          recursive.stop();
          inputs.addAll(recursive.visible());
        }
        OutputProcessor outputs = new OutputProcessor(store, goal, concrete, options, errors);
        return finish(
            outputs,
            outputs.collect(buildDirectory.outputFolder(), inputs, inProcess != null),
            buildDirectory,
            target);
      } catch (BuildException e) {
        throw settings.keepFailed && inProcess == null
            ? BuildErrors.kept(e, buildDirectory.keep(concrete.name(), settings.keptFolder))
            : e;
      }
    }
  }

  private RecursiveNix recursive(Set<StorePath> inputs, BuildDirectory directory, boolean sandboxed)
      throws IOException {
    settings.values.requireFeature("recursive-nix");
    return new RecursiveNix(host, inputs, directory, sandboxed);
  }

  private Map<String, StorePath> finish(
      OutputProcessor outputs,
      List<BuildStore.Output> collected,
      BuildDirectory buildDirectory,
      Target target)
      throws IOException {
    List<BuildStore.Output> built = collected;
    Map<String, StorePath> paths = concrete.knownOutputs();
    if (isFloating()) {
      paths = new TreeMap<>(goal.again() ? Map.of() : target.earlier);
      built = outputs.addressByContent(collected, paths);
      target.protect.accept(paths.values());
    } else if (concrete.outputs().get("out") instanceof Derivation.Fixed fixed) {
      built = List.of(outputs.verifyFixed(built.getFirst(), fixed.address(), buildDirectory));
    }
    outputs.enforceChecks(built, paths);
    if (goal.again()) {
      compare(built, paths, target.earlier);
      return paths;
    }
    built = built.stream().map(new OutputSigner(store, settings)::sign).toList();
    try (BuildStore.Locks own = isFloating() ? lock(paths.values()) : null) {
      buildDirectory.register(built, isFloating() ? own : target.locks);
    }
    return paths;
  }

  private void compare(
      List<BuildStore.Output> built, Map<String, StorePath> paths, Map<String, StorePath> earlier) {
    earlier.forEach(
        (name, path) -> {
          if (!path.equals(paths.get(name))) {
            throw errors.notDeterministic(path);
          }
        });
    for (BuildStore.Output output : built) {
      if (store
          .queryPathInfo(output.info().path())
          .filter(old -> !old.narHash().equals(output.info().narHash()))
          .isPresent()) {
        throw errors.notDeterministic(output.info().path());
      }
    }
  }

  private @Nullable Runner inProcess() {
    String name = goal.derivation().builder().toString();
    JavaBuilder builder = settings.javaBuilders.get(name);
    if (builder != null) {
      return context -> new InProcessBuild(context).run(builder);
    } else if (name.equals("builtin:buildenv")) {
      return context -> new InProcessBuild(context).run(job -> new BuildEnv(context, job).build());
    } else if (name.startsWith("builtin:")) {
      throw errors.refused("unsupported builtin builder '" + name + "'");
    }
    return null;
  }

  /** Also throws if the derivation cannot be built on this machine at all. */
  private boolean isUnconfined(DerivationOptions options) {
    BuildException refusal = refusal();
    if (refusal != null) {
      throw slotAllocator.isEmpty()
          ? refusal
          : BuildErrors.noted(
              refusal, "no builder can take it:" + slotAllocator.describe(this::suits));
    }
    boolean noChroot = options.flag("__noChroot");
    if (noChroot && settings.sandbox == BuildSettings.Confinement.ALWAYS) {
      throw errors.of(
          BuildException.Kind.HOST_PATH_UNAVAILABLE,
          "it sets '__noChroot', which needs the setting 'sandbox = relaxed'");
    }
    boolean unconfined =
        switch (settings.sandbox) {
          case ALWAYS -> false;
          case RELAXED -> noChroot || goal.hasNetwork();
          case NEVER -> true;
        };
    // As in Nix, a relocated store needs the sandbox, which mounts it at its logical
    // directory.
    return unconfined && UnconfinedBuild.isPossible(store, goal.path());
  }

  private Runner sandboxed(DerivationOptions options) throws IOException {
    ImpurePathPolicy impurePaths = host.impurePaths();
    List<SandboxPath> fromHost = impurePaths.visibleTo(goal.derivation(), options, errors);
    SandboxShell shell =
        fromHost.stream().anyMatch(path -> SandboxShell.PATH.startsWith(path.target()))
            ? null
            : impurePaths.shell();
    return context -> SandboxedBuild.run(context, fromHost, shell);
  }

  /** The reason why the derivation cannot be built locally, or null if it can. */
  private @Nullable BuildException refusal() {
    String system = goal.derivation().system().toString();
    List<String> features = goal.requiredFeatures();
    if (!system.equals(settings.system())
        && ExternalBuilder.of(settings, goal.derivation()) == null
        && !settings.extraPlatforms.contains(system)) {
      return errors.refused(
          "platform mismatch: it needs a '%s' system, but this is a '%s'"
              .formatted(system, settings.system()));
    } else if (!SandboxStatus.isLinux()) {
      return errors.of(BuildException.Kind.SANDBOX_UNAVAILABLE, SandboxStatus.NEEDS_LINUX);
    } else if (!settings.systemFeatures.containsAll(features)) {
      return errors.refused(
          "missing system features: it needs %s, but 'system-features' has %s"
              .formatted(features, new TreeSet<>(settings.systemFeatures)));
    } else if (settings.maxJobs == 0) {
      return errors.refused("local builds are disabled, as 'max-jobs' is 0");
    }
    return null;
  }
}
