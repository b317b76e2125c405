package org.graupel.runtime.build;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.graupel.runtime.config.BuildSettings;
import org.graupel.runtime.goal.BuildErrors;
import org.graupel.runtime.goal.BuildGoal;
import org.graupel.runtime.goal.CancellationToken;
import org.graupel.runtime.sandbox.ImpurePathPolicy;
import org.graupel.store.BuildEvent;
import org.graupel.store.BuildException;
import org.graupel.store.BuildStore;
import org.graupel.store.Bytes;
import org.graupel.store.Copier;
import org.graupel.store.Derivation;
import org.graupel.store.DerivedPath;
import org.graupel.store.PathInfo;
import org.graupel.store.RootStore;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.copy.PathImporter;
import org.graupel.store.internal.spi.SelfBuildingStore;
import org.graupel.store.internal.util.TaskGroup;
import org.jspecify.annotations.Nullable;

/**
 * Builds a derivation on a remote builder: copies the inputs there, builds, and copies the outputs
 * back.
 */
record RemoteBuild(
    Store store,
    BuildSettings settings,
    BuildGoal goal,
    Consumer<BuildEvent> events,
    CancellationToken cancellation,
    BuildSlotAllocator.RemoteMachine builder) {
  /**
   * A {@link BuildException} means that the derivation failed. Any other exception means that the
   * machine did.
   */
  void run(BuildStore.@Nullable Locks locks) throws IOException, InterruptedException {
    Store remote = builder.store();
    List<StorePath> outputs =
        goal.derivation().outputs().values().stream().map(Derivation.Output::path).toList();
    try (RootStore.TemporaryRoots roots =
        remote.capability(RootStore.class).map(RootStore::openTemporaryRoots).orElse(null)) {
      boolean stored =
          TaskGroup.await(
              cancellation::check,
              () -> {
                if (roots != null) {
                  roots.add(goal.inputs());
                  roots.add(outputs);
                }
                return sendInputs(remote);
              });
      build(remote, stored);
      List<PathInfo> infos =
          TaskGroup.await(
              cancellation::check,
              () -> PathInfo.sorted(outputs.stream().map(path -> describe(remote, path)).toList()));
      new PathImporter(store, PathImporter.jobs(settings.values), events, cancellation::check)
          .addOrThrow(
              infos.stream()
                  .filter(info -> !store.isValid(info.path()))
                  .map(info -> new PathImporter.Offer(info, remote))
                  .toList(),
              locks);
    }
  }

  /**
   * Copies the inputs. Returns whether the derivation's closure was copied too, which a daemon
   * needs if it does not trust us.
   */
  private boolean sendInputs(Store remote) throws InterruptedException {
    SelfBuildingStore daemon = remote.capability(SelfBuildingStore.class).orElse(null);
    List<StorePath> paths = new ArrayList<>(goal.inputs());

    boolean stored = daemon != null && !daemon.trustsUs();
    if (stored) {
      paths.add(goal.path());
    }
    Copier copier = new Copier(store, remote, settings.context, events);
    (settings.values.flag("builders-use-substitutes", false) ? copier.substituting() : copier)
        .copyClosure(paths, Copier.Signatures.IGNORE);
    return stored;
  }

  private void build(Store remote, boolean stored) throws IOException, InterruptedException {
    events.accept(new BuildEvent.Started(goal.path(), builder.machine.name()));
    try (BuildLog log = new BuildLog(store, goal.path(), settings, events)) {
      Consumer<BuildEvent> heard = event -> relay(event, log);
      SelfBuildingStore daemon = remote.capability(SelfBuildingStore.class).orElse(null);
      if (daemon == null) {
        buildInFolder(remote, heard);
        return;
      }
      TaskGroup.await(
          () -> watch(log),
          () -> {
            if (stored) {
              daemon.realise(List.of(new DerivedPath.Built(goal.path(), Set.of())), false, heard);
            } else {
              daemon.build(goal.path(), goal.derivation(), goal.inputs(), heard);
            }
            return true;
          });
    } catch (BuildException e) {
      // The machine lacks a system or feature that its entry lists. Treat that as the machine's
      // failure, so that another is tried.
      throw e.kind() == BuildException.Kind.REFUSED
          ? new StoreException(requireNonNull(e.getMessage()), e)
          : e;
    }
  }

  /**
   * A builder that is just another local store has no daemon, so this process runs the build in it.
   */
  private void buildInFolder(Store other, Consumer<BuildEvent> heard) {
    Map<String, String> values = new HashMap<>(settings.values.values());
    values.put("max-jobs", "1");
    values.put("builders", "");
    values.put("system-features", String.join(" ", builder.machine.features()));
    BuildSettings own = BuildSettings.of(values, settings.environment);
    try (BuildSlotAllocator alone = new BuildSlotAllocator(other, own)) {
      new DerivationBuild(other, own, new ImpurePathPolicy(own), alone, goal, heard, cancellation)
          .run();
    }
  }

  private void relay(BuildEvent event, BuildLog log) {
    if (event instanceof BuildEvent.LogLine line) {
      byte[] bytes = Bytes.utf8(line.line() + "\n").unsafeArray();
      try {
        log.write(bytes, bytes.length);
      } catch (IOException e) {
        throw StoreException.of(
            "writing the log of '" + store.directory().print(goal.path()) + "'", e);
      }
    } else if (event instanceof BuildEvent.Phase) {
      events.accept(event);
    }
  }

  private void watch(BuildLog log) {
    cancellation.check();
    log.checkLimits(settings, new BuildErrors(store.directory(), goal.path()));
  }

  /**
   * The info to register for an output. A fixed output gets its declared hash, so that the import
   * verifies it whatever the machine reported.
   */
  private PathInfo describe(Store remote, StorePath output) {
    PathInfo info = Stores.pathInfo(remote, output).withDeriver(goal.path());
    return goal.derivation().outputs().get("out") instanceof Derivation.Fixed fixed
        ? info.withContentAddress(fixed.address())
        : info;
  }
}
