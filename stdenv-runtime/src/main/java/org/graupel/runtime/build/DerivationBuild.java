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

/** One derivation, from taking its locks to registering its outputs. Its inputs are valid. */
public final class DerivationBuild {
  private static final long LOCK_POLL_NANOS = 20_000_000;

  /** One way to run a builder. It leaves the outputs in the workspace's folder for them. */
  @FunctionalInterface
  private interface Runner {
    void run(BuildContext attempt) throws IOException;
  }

  private final Store store;
  private final BuildSettings settings;
  private final ImpurePathPolicy hostPaths;
  private final BuildSlotAllocator farm;
  private final BuildGoal step;
  private final Consumer<BuildEvent> events;
  private final CancellationToken cancellation;
  private final BuildErrors failures;

  public DerivationBuild(
      Store store,
      BuildSettings settings,
      ImpurePathPolicy hostPaths,
      BuildSlotAllocator farm,
      BuildGoal step,
      Consumer<BuildEvent> events,
      CancellationToken cancellation) {
    this.store = store;
    this.settings = settings;
    this.hostPaths = hostPaths;
    this.farm = farm;
    this.step = step;
    this.events = events;
    this.cancellation = cancellation;
    this.failures = new BuildErrors(store.directory(), step.path());
  }

  public void run() {
    try (BuildStore.Locks locks = lock()) {
      if (step.again() || !step.wanted().stream().allMatch(store::isValid)) {
        dispatch(locks);
      }
    } catch (InterruptedException e) {
      throw new CancellationException("the build was cancelled");
    } catch (IOException e) {
      throw StoreException.of("building '" + store.directory().print(step.path()) + "'", e);
    }
  }

  private BuildStore.@Nullable Locks lock() {
    BuildStore lockable = store.capability(BuildStore.class).orElse(null);
    if (lockable == null) {
      return null;
    }
    List<StorePath> outputs =
        step.derivation().outputs().values().stream().map(Derivation.Output::path).toList();
    Optional<BuildStore.Locks> locks = lockable.tryLock(outputs);
    if (locks.isEmpty()) {
      events.accept(new BuildEvent.Waiting(step.path()));
    }
    while (locks.isEmpty()) {
      cancellation.check();
      LockSupport.parkNanos(LOCK_POLL_NANOS);
      locks = lockable.tryLock(outputs);
    }
    return locks.get();
  }

  /** Builds here or on a builder, and on the next one if that is lost. */
  private void dispatch(BuildStore.@Nullable Locks locks) throws IOException, InterruptedException {
    if (farm.isEmpty()) {
      build(locks);
      return;
    }
    DerivationOptions options = DerivationOptions.of(step.derivation());
    boolean inProcess = inProcess() != null;
    boolean possibleHere = inProcess || refusal(options) == null;
    // What takes tools from the host is named after those of this host.
    boolean staysHere =
        inProcess
            || step.again()
            || (possibleHere
                && (options.flag("preferLocalBuild")
                    || !options.strings("__impureHostDeps").isEmpty()));
    Set<BuildSlotAllocator.Member> tried = new HashSet<>();
    while (true) {
      try (BuildSlotAllocator.Slot slot =
          farm.take(
              each -> !staysHere && !tried.contains(each) && suits(each.machine, options),
              possibleHere,
              cancellation)) {
        BuildSlotAllocator.Member builder = slot.builder;
        if (builder == null) {
          build(locks);
          return;
        }
        tried.add(builder);
        try {
          new RemoteBuild(store, settings, step, events, cancellation, builder).run(locks);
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
        step.derivation().system().toString(), options.strings("requiredSystemFeatures"));
  }

  private void build(BuildStore.@Nullable Locks locks) throws IOException {
    DerivationOptions options = DerivationOptions.of(step.derivation());
    Runner inProcess = inProcess();
    Runner runner = inProcess != null ? inProcess : external(options);
    Set<StorePath> inputs =
        Stores.closure(store, step.inputs()).stream()
            .map(PathInfo::path)
            .collect(Collectors.toSet());
    cancellation.check();
    events.accept(new BuildEvent.Started(step.path()));
    try (BuildDirectory workspace =
        inProcess != null ? BuildDirectory.anywhere(store) : BuildDirectory.open(store)) {
      workspace.prepareBuild();
      try {
        try (BuildLog log = new BuildLog(store, step.path(), settings, events)) {
          runner.run(
              new BuildContext(
                  store, settings, step, options, inputs, workspace, log, failures, cancellation));
        }
        OutputProcessor outputs = new OutputProcessor(store, step, options, failures);
        finish(
            outputs,
            outputs.collect(workspace.outputFolder(), inputs, inProcess != null),
            workspace,
            locks);
      } catch (BuildException e) {
        throw settings.keepFailed && inProcess == null
            ? BuildErrors.kept(e, workspace.keep(step.derivation().name(), settings.keptFolder))
            : e;
      }
    }
  }

  private void finish(
      OutputProcessor outputs,
      List<BuildStore.Output> collected,
      BuildDirectory workspace,
      BuildStore.@Nullable Locks locks)
      throws IOException {
    List<BuildStore.Output> built = collected;
    if (step.derivation().outputs().get("out") instanceof Derivation.Fixed fixed) {
      built = List.of(outputs.verifyFixed(built.getFirst(), fixed.address(), workspace));
    }
    outputs.enforceChecks(built);
    if (!step.again()) {
      workspace.register(signed(built), locks);
      return;
    }
    for (BuildStore.Output output : built) {
      if (store
          .queryPathInfo(output.info().path())
          .filter(old -> !old.narHash().equals(output.info().narHash()))
          .isPresent()) {
        throw failures.notDeterministic(output.info().path());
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
        // A shared nix.conf may name a key that only a daemon can read, and the build is worth
        // keeping.
        settings.warn("not signing with a key of 'secret-key-files': " + e.getMessage());
      }
    }
    return signed;
  }

  private @Nullable Runner inProcess() {
    String name = step.derivation().builder().toString();
    JavaBuilder builder = settings.javaBuilders.get(name);
    if (builder != null) {
      return attempt -> new InProcessBuild(attempt).run(builder);
    } else if (name.equals("builtin:buildenv")) {
      return attempt -> new InProcessBuild(attempt).run(job -> new BuildEnv(attempt, job).build());
    } else if (name.startsWith("builtin:")) {
      throw failures.refused("unsupported builtin builder '" + name + "'");
    }
    return null;
  }

  private Runner external(DerivationOptions options) throws IOException {
    BuildException refusal = refusal(options);
    if (refusal != null) {
      throw farm.isEmpty()
          ? refusal
          : BuildErrors.noted(
              refusal,
              "no builder can take it:" + farm.describe(machine -> suits(machine, options)));
    }
    boolean noChroot = options.flag("__noChroot");
    if (noChroot && settings.sandbox == BuildSettings.Confinement.ALWAYS) {
      throw failures.of(
          BuildException.Kind.HOST_PATH_UNAVAILABLE,
          "it has '__noChroot' set, but that's not allowed when 'sandbox' is 'true'");
    }
    boolean unconfined =
        switch (settings.sandbox) {
          case ALWAYS -> false;
          case RELAXED -> noChroot || step.derivation().isFixedOutput();
          case NEVER -> true;
        };
    // As in Nix, a store that lies elsewhere can be put in place only by the sandbox.
    if (unconfined && UnconfinedBuild.isPossible(store, step.path())) {
      return attempt -> new UnconfinedBuild(attempt).run();
    }
    List<SandboxPath> fromHost = hostPaths.visibleTo(step.derivation(), options, failures);
    SandboxShell shell =
        fromHost.stream().anyMatch(path -> SandboxShell.PATH.startsWith(path.target()))
            ? null
            : hostPaths.shell();
    return attempt -> SandboxedBuild.run(attempt, fromHost, shell);
  }

  /** Why it cannot be built here, if it cannot. */
  private @Nullable BuildException refusal(DerivationOptions options) {
    String system = step.derivation().system().toString();
    List<String> features = options.strings("requiredSystemFeatures");
    if (!system.equals(settings.system()) && !settings.extraPlatforms.contains(system)) {
      return failures.refused(
          "platform mismatch: it needs a '%s' system, but this is a '%s'"
              .formatted(system, settings.system()));
    } else if (!SandboxStatus.isLinux()) {
      return failures.of(BuildException.Kind.SANDBOX_UNAVAILABLE, SandboxStatus.NEEDS_LINUX);
    } else if (!settings.systemFeatures.containsAll(features)) {
      return failures.refused(
          "missing system features: it needs %s, but 'system-features' has %s"
              .formatted(features, new TreeSet<>(settings.systemFeatures)));
    } else if (settings.maxJobs == 0) {
      return failures.refused("local builds are disabled, as 'max-jobs' is 0");
    }
    return null;
  }
}
