package org.graupel.runtime;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.graupel.store.BuildEvent;
import org.graupel.store.BuildException;
import org.graupel.store.BuildStore;
import org.graupel.store.Derivation;
import org.graupel.store.LogStore;
import org.graupel.store.PathInfo;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.jspecify.annotations.Nullable;

/** One derivation, from taking its locks to registering its outputs. Its inputs are valid. */
final class DerivationBuild {
  private static final long LOCK_POLL_NANOS = 20_000_000;

  private final Store store;
  private final BuildSettings settings;
  private final HostPaths hostPaths;
  private final Step step;
  private final Consumer<BuildEvent> events;
  private final Cancellation cancellation;
  private final Failures failures;

  DerivationBuild(
      Store store,
      BuildSettings settings,
      HostPaths hostPaths,
      Step step,
      Consumer<BuildEvent> events,
      Cancellation cancellation) {
    this.store = store;
    this.settings = settings;
    this.hostPaths = hostPaths;
    this.step = step;
    this.events = events;
    this.cancellation = cancellation;
    this.failures = new Failures(store.directory(), step.path());
  }

  void run() {
    try (BuildStore.Locks locks = lock()) {
      if (!step.wanted().stream().allMatch(store::isValid)) {
        build(locks);
      }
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

  private void build(BuildStore.@Nullable Locks locks) throws IOException {
    Derivation derivation = step.derivation();
    DerivationOptions options = DerivationOptions.of(derivation);
    checkBuildable(options);
    List<SandboxPath> fromHost = hostPaths.visibleTo(derivation, options, failures);
    Set<StorePath> inputs = closure(step.inputs());
    cancellation.check();
    events.accept(new BuildEvent.Started(step.path()));
    try (Workspace workspace = Workspace.open(store)) {
      Sandbox sandbox = new Sandbox(settings.bubblewrap, workspace.folder(), store.directory());
      mount(sandbox, workspace, inputs, fromHost);
      BuilderInvocation invocation =
          new BuilderInvocation(store.directory(), settings, derivation, options);
      invocation.writeFiles(sandbox.buildFolder());
      runBuilder(sandbox, invocation);

      Outputs outputs = new Outputs(store, step, options, failures);
      List<BuildStore.Output> built = outputs.collect(sandbox.storeFolder(), inputs);
      if (derivation.outputs().get("out") instanceof Derivation.Fixed fixed) {
        built = List.of(outputs.verifyFixed(built.getFirst(), fixed.address(), workspace));
      }
      new ReferenceChecks(store, derivation, built, failures).enforce(options);
      workspace.register(built, locks);
    }
  }

  private void checkBuildable(DerivationOptions options) {
    String builder = step.derivation().builder().toString();
    String system = step.derivation().system().toString();
    List<String> features = options.strings("requiredSystemFeatures");
    if (builder.startsWith("builtin:")) {
      throw failures.refused("unsupported builtin builder '" + builder + "'");
    } else if (!system.equals(settings.system()) && !settings.extraPlatforms.contains(system)) {
      throw failures.refused(
          "platform mismatch: it needs a '%s' system, but this is a '%s'"
              .formatted(system, settings.system()));
    } else if (!SandboxStatus.isLinux()) {
      throw failures.of(BuildException.Kind.SANDBOX_UNAVAILABLE, SandboxStatus.NEEDS_LINUX);
    } else if (!settings.systemFeatures.containsAll(features)) {
      throw failures.refused(
          "missing system features: it needs %s, but 'system-features' has %s"
              .formatted(features, new TreeSet<>(settings.systemFeatures)));
    } else if (settings.maxJobs == 0) {
      throw failures.refused("local builds are disabled, as 'max-jobs' is 0");
    } else if (options.isSet("exportReferencesGraph")) {
      throw failures.refused("the attribute 'exportReferencesGraph' is not supported");
    }
  }

  private void mount(
      Sandbox sandbox, Workspace workspace, Set<StorePath> inputs, List<SandboxPath> fromHost)
      throws IOException {
    Set<StorePath> visible = new TreeSet<>(inputs);
    for (SandboxPath path : fromHost) {
      StorePath owner =
          store.directory().enclosing(path.source().toString()).filter(store::isValid).orElse(null);
      Path source = path.source();
      if (owner != null) {
        visible.addAll(closure(Set.of(owner)));
        source =
            workspace
                .onDisk(owner)
                .resolve(Path.of(store.directory().print(owner)).relativize(source));
      }
      if (Files.exists(source, LinkOption.NOFOLLOW_LINKS)) {
        if (owner == null || !path.target().equals(path.source())) {
          sandbox.addHostPath(source, path.target());
        }
      } else if (!path.optional()) {
        throw failures.of(
            BuildException.Kind.HOST_PATH_UNAVAILABLE,
            "'" + source + "' is in 'sandbox-paths', but does not exist");
      }
    }
    for (StorePath input : visible) {
      sandbox.addInput(workspace.onDisk(input), input);
    }
  }

  private void runBuilder(Sandbox sandbox, BuilderInvocation invocation) throws IOException {
    LogStore logs = store.capability(LogStore.class).orElse(null);
    BuildLog log = new BuildLog(step.path(), settings.logLines, events);
    Sandbox.Result result;
    try (OutputStream stored =
        logs == null ? OutputStream.nullOutputStream() : logs.writeLog(step.path())) {
      result =
          sandbox.run(
              invocation.command(),
              invocation.variables(),
              step.derivation().isFixedOutput(),
              output -> log.read(output, stored),
              cancellation);
    }
    cancellation.check();
    boolean killed = result.exitCode() > 128;
    if (!result.started() && !killed && !log.lastLine().startsWith("bwrap: execvp ")) {
      throw failures.of(
          BuildException.Kind.SANDBOX_UNAVAILABLE,
          SandboxStatus.explain(result.exitCode(), log.lastLine()));
    }
    failures.builderEnded(result.exitCode(), log.tail());
    if (result.exitCode() != 0) {
      throw failures.of(
          step.derivation().isFixedOutput()
              ? BuildException.Kind.FETCH_FAILED
              : BuildException.Kind.BUILDER_FAILED,
          "builder failed with exit code " + result.exitCode());
    }
  }

  private Set<StorePath> closure(Set<StorePath> paths) {
    return Stores.closure(store, paths).stream().map(PathInfo::path).collect(Collectors.toSet());
  }
}
