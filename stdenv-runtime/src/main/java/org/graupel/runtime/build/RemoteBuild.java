package org.graupel.runtime.build;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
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
    BuildHost host,
    BuildGoal goal,
    Consumer<BuildEvent> events,
    CancellationToken cancellation,
    BuildSlotAllocator.RemoteMachine builder) {
  /** The machine answers, but does not trust us with these inputs. */
  static final class InputsRefused extends StoreException {
    InputsRefused(String machine, StoreException cause) {
      super("cannot build on '" + machine + "': " + cause.getMessage(), cause);
    }
  }

  /**
   * Returns the paths of the outputs. A {@link BuildException} means that the derivation failed.
   * Any other exception means that the machine did.
   */
  Map<String, StorePath> run(
      BuildStore.@Nullable Locks locks, Consumer<Collection<StorePath>> protect)
      throws IOException, InterruptedException {
    Store store = host.store();
    Store remote = builder.store();
    try (RootStore.TemporaryRoots roots =
        remote.capability(RootStore.class).map(RootStore::openTemporaryRoots).orElse(null)) {
      Consumer<Collection<StorePath>> keep = roots == null ? _ -> {} : roots::add;
      boolean stored =
          TaskGroup.await(
              cancellation::check,
              () -> {
                keep.accept(goal.inputs());
                keep.accept(goal.derivation().knownOutputs().values());
                return sendInputs(remote);
              });
      Map<String, StorePath> outputs = build(remote, stored);
      if (!outputs.keySet().equals(goal.derivation().outputs().keySet())) {
        throw new StoreException("it did not tell the paths of all outputs");
      }
      protect.accept(outputs.values());
      List<PathInfo> infos =
          TaskGroup.await(
              cancellation::check,
              () -> {
                keep.accept(outputs.values());
                return PathInfo.sorted(
                    outputs.values().stream().map(path -> describe(remote, path)).toList());
              });
      new PathImporter(
              store, PathImporter.jobs(host.settings().values), events, cancellation::check)
          .addOrThrow(
              infos.stream()
                  .filter(info -> !store.isValid(info.path()))
                  .map(info -> new PathImporter.Offer(info, remote))
                  .toList(),
              locks);
      return outputs;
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
    Copier copier = new Copier(host.store(), remote, host.settings().context, events);
    try {
      (host.settings().values.flag("builders-use-substitutes", false)
              ? copier.substituting()
              : copier)
          .copyClosure(paths, Copier.Signatures.IGNORE);
    } catch (StoreException e) {
      throw stored && String.valueOf(e.getMessage()).contains("lacks a signature")
          ? new InputsRefused(builder.machine.name(), e)
          : e;
    }
    return stored;
  }

  private Map<String, StorePath> build(Store remote, boolean stored)
      throws IOException, InterruptedException {
    events.accept(new BuildEvent.Started(goal.path(), builder.machine.name()));
    try (BuildLog log = new BuildLog(host.store(), goal.path(), host.settings(), events)) {
      Consumer<BuildEvent> heard = event -> relay(event, log);
      SelfBuildingStore daemon = remote.capability(SelfBuildingStore.class).orElse(null);
      if (daemon == null) {
        return buildInFolder(remote, heard);
      }
      return TaskGroup.await(
          () -> watch(log),
          () ->
              stored
                  ? daemon
                      .realise(List.of(new DerivedPath.Built(goal.path(), Set.of())), false, heard)
                      .getFirst()
                      .outputs()
                  : daemon.build(goal.path(), goal.derivation(), goal.inputs(), heard));
    } catch (BuildException e) {
      // The machine lacks a system or feature that its entry lists. Treat that as the machine's
      // failure, so that another is tried.
      if (e.kind() == BuildException.Kind.REFUSED) {
        throw new StoreException(requireNonNull(e.getMessage()), e);
      }
      throw host.settings().keepFailed
          ? BuildErrors.noted(e, "any files that were kept are on '" + builder.machine.name() + "'")
          : e;
    }
  }

  /**
   * A builder that is just another local store has no daemon, so this process runs the build in it.
   */
  private Map<String, StorePath> buildInFolder(Store other, Consumer<BuildEvent> heard) {
    BuildSettings own =
        host.settings()
            .with(
                Map.of(
                    "max-jobs",
                    "1",
                    "builders",
                    "",
                    "system-features",
                    String.join(" ", builder.machine.features())));
    try (BuildSlotAllocator alone = new BuildSlotAllocator(other, own)) {
      return new DerivationBuild(
              new BuildHost(other, own, new ImpurePathPolicy(own), alone, host.builders()),
              goal,
              heard,
              cancellation)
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
            "writing the log of '" + host.store().directory().print(goal.path()) + "'", e);
      }
    } else if (event instanceof BuildEvent.Phase) {
      events.accept(event);
    }
  }

  private void watch(BuildLog log) {
    cancellation.check();
    log.checkLimits(host.settings(), new BuildErrors(host.store().directory(), goal.path()));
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
