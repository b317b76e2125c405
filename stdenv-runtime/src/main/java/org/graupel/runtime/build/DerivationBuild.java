package org.graupel.runtime.build;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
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
import org.graupel.runtime.sandbox.ImpurePathPolicy;
import org.graupel.runtime.sandbox.SandboxShell;
import org.graupel.runtime.sandbox.SandboxStatus;
import org.graupel.store.BuildEvent;
import org.graupel.store.BuildException;
import org.graupel.store.BuildStore;
import org.graupel.store.Derivation;
import org.graupel.store.JavaBuilder;
import org.graupel.store.PathInfo;
import org.graupel.store.SigningKey;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.jspecify.annotations.Nullable;

/** Builds one derivation whose inputs are valid, from locking its outputs to registering them. */
public final class DerivationBuild {
  private static final long LOCK_POLL_NANOS = 20_000_000;

  /** One way to run a builder. It leaves the outputs in {@link BuildDirectory#outputFolder}. */
  @FunctionalInterface
  private interface Runner {
    void run(BuildContext context) throws IOException;
  }

  private final Store store;
  private final BuildSettings settings;
  private final ImpurePathPolicy impurePaths;
  private final BuildSlotAllocator slotAllocator;
  private final BuildGoal goal;
  private final Consumer<BuildEvent> events;
  private final CancellationToken cancellation;
  private final BuildErrors errors;

  public DerivationBuild(
      Store store,
      BuildSettings settings,
      ImpurePathPolicy impurePaths,
      BuildSlotAllocator slotAllocator,
      BuildGoal goal,
      Consumer<BuildEvent> events,
      CancellationToken cancellation) {
    this.store = store;
    this.settings = settings;
    this.impurePaths = impurePaths;
    this.slotAllocator = slotAllocator;
    this.goal = goal;
    this.events = events;
    this.cancellation = cancellation;
    this.errors = new BuildErrors(store.directory(), goal.path());
  }

  public void run() {
    try (BuildStore.Locks locks = lock()) {
      if (goal.again() || !goal.wanted().stream().allMatch(store::isValid)) {
        dispatch(locks);
      }
    } catch (InterruptedException e) {
      throw new CancellationException("the build was cancelled");
    } catch (IOException e) {
      throw StoreException.of("building '" + store.directory().print(goal.path()) + "'", e);
    }
  }

  private BuildStore.@Nullable Locks lock() {
    BuildStore lockable = store.capability(BuildStore.class).orElse(null);
    if (lockable == null) {
      return null;
    }
    List<StorePath> outputs =
        goal.derivation().outputs().values().stream().map(Derivation.Output::path).toList();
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
  private void dispatch(BuildStore.@Nullable Locks locks) throws IOException, InterruptedException {
    if (slotAllocator.isEmpty()) {
      build(locks);
      return;
    }
    DerivationOptions options = DerivationOptions.of(goal.derivation());
    boolean inProcess = inProcess() != null;
    boolean possibleHere = inProcess || refusal(options) == null;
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
              each -> !staysHere && !tried.contains(each) && suits(each.machine, options),
              possibleHere,
              cancellation)) {
        BuildSlotAllocator.RemoteMachine builder = slot.builder;
        if (builder == null) {
          build(locks);
          return;
        }
        tried.add(builder);
        try {
          new RemoteBuild(store, settings, goal, events, cancellation, builder).run(locks);
          return;
        } catch (BuildException e) {
          throw e;
        } catch (StoreException e) {
          builder.lose(e);
        }
      }
    }
  }

  private boolean suits(RemoteBuilderSpec machine, DerivationOptions options) {
    return machine.suits(
        goal.derivation().system().toString(), options.strings("requiredSystemFeatures"));
  }

  private void build(BuildStore.@Nullable Locks locks) throws IOException {
    DerivationOptions options = DerivationOptions.of(goal.derivation());
    Runner inProcess = inProcess();
    Runner runner = inProcess != null ? inProcess : external(options);
    Set<StorePath> inputs =
        Stores.closure(store, goal.inputs()).stream()
            .map(PathInfo::path)
            .collect(Collectors.toSet());
    cancellation.check();
    events.accept(new BuildEvent.Started(goal.path()));
    try (BuildDirectory buildDirectory =
        inProcess != null ? BuildDirectory.anywhere(store) : BuildDirectory.open(store)) {
      buildDirectory.prepareBuild();
      try {
        try (BuildLog log = new BuildLog(store, goal.path(), settings, events)) {
          runner.run(
              new BuildContext(
                  store,
                  settings,
                  goal,
                  options,
                  inputs,
                  buildDirectory,
                  log,
                  errors,
                  cancellation));
        }
        OutputProcessor outputs = new OutputProcessor(store, goal, options, errors);
        finish(
            outputs,
            outputs.collect(buildDirectory.outputFolder(), inputs, inProcess != null),
            buildDirectory,
            locks);
      } catch (BuildException e) {
        throw settings.keepFailed && inProcess == null
            ? BuildErrors.kept(
                e, buildDirectory.keep(goal.derivation().name(), settings.keptFolder))
            : e;
      }
    }
  }

  private void finish(
      OutputProcessor outputs,
      List<BuildStore.Output> collected,
      BuildDirectory buildDirectory,
      BuildStore.@Nullable Locks locks)
      throws IOException {
    List<BuildStore.Output> built = collected;
    if (goal.derivation().outputs().get("out") instanceof Derivation.Fixed fixed) {
      built = List.of(outputs.verifyFixed(built.getFirst(), fixed.address(), buildDirectory));
    }
    outputs.enforceChecks(built);
    if (!goal.again()) {
      buildDirectory.register(signed(built), locks);
      return;
    }
    for (BuildStore.Output output : built) {
      if (store
          .queryPathInfo(output.info().path())
          .filter(old -> !old.narHash().equals(output.info().narHash()))
          .isPresent()) {
        throw errors.notDeterministic(output.info().path());
      }
    }
  }

  private List<BuildStore.Output> signed(List<BuildStore.Output> outputs) {
    List<BuildStore.Output> signed = new ArrayList<>(outputs);
    for (String file : settings.values.words("secret-key-files", "")) {
      try {
        SigningKey key = SigningKey.read(Path.of(file));
        signed.replaceAll(
            output ->
                new BuildStore.Output(key.sign(store.directory(), output.info()), output.files()));
      } catch (StoreException e) {
        // A shared nix.conf may name a key that only the daemon can read. That must not fail the
        // build.
        settings.warn("not signing with a key of 'secret-key-files': " + e.getMessage());
      }
    }
    return signed;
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

  private Runner external(DerivationOptions options) throws IOException {
    BuildException refusal = refusal(options);
    if (refusal != null) {
      throw slotAllocator.isEmpty()
          ? refusal
          : BuildErrors.noted(
              refusal,
              "no builder can take it:"
                  + slotAllocator.describe(machine -> suits(machine, options)));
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
          case RELAXED -> noChroot || goal.derivation().isFixedOutput();
          case NEVER -> true;
        };
    // As in Nix, a relocated store needs the sandbox, which mounts it at its logical
    // directory.
    if (unconfined && UnconfinedBuild.isPossible(store, goal.path())) {
      return context -> new UnconfinedBuild(context).run();
    }
    List<SandboxPath> fromHost = impurePaths.visibleTo(goal.derivation(), options, errors);
    SandboxShell shell =
        fromHost.stream().anyMatch(path -> SandboxShell.PATH.startsWith(path.target()))
            ? null
            : impurePaths.shell();
    return context -> SandboxedBuild.run(context, fromHost, shell);
  }

  /** The reason why the derivation cannot be built locally, or null if it can. */
  private @Nullable BuildException refusal(DerivationOptions options) {
    String system = goal.derivation().system().toString();
    List<String> features = options.strings("requiredSystemFeatures");
    if (!system.equals(settings.system()) && !settings.extraPlatforms.contains(system)) {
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
