package org.graupel.store.overlay.internal;

import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.graupel.store.BuildStore;
import org.graupel.store.PathInfo;
import org.graupel.store.StorePath;

/** Builds in the upper store, with outputs that may refer to the lower one. */
record OverlayBuilds(StoreLayers layers, BuildStore upper) implements BuildStore {
  @Override
  public Locks lock(Collection<StorePath> paths) throws InterruptedException {
    return new OverlayLocks(layers, upper.lock(paths));
  }

  @Override
  public Optional<Locks> tryLock(Collection<StorePath> paths) {
    return upper.tryLock(paths).map(locks -> new OverlayLocks(layers, locks));
  }

  @Override
  public Scratch openScratch() {
    return upper.openScratch();
  }

  private record OverlayLocks(StoreLayers layers, Locks upper) implements Locks {
    @Override
    public void register(List<Output> outputs) {
      // The lower store ignores our locks, and may have gained an output during the build.
      List<Output> wanted =
          outputs.stream().filter(output -> !layers.lower().isValid(output.info().path())).toList();
      List<PathInfo> infos = wanted.stream().map(Output::info).toList();
      Set<StorePath> arriving = infos.stream().map(PathInfo::path).collect(Collectors.toSet());
      layers.keepingReferences(
          infos,
          () ->
              upper.register(
                  wanted.stream()
                      .map(out -> new Output(layers.forUpper(out.info(), arriving), out.files()))
                      .toList()));
    }

    @Override
    public void close() {
      upper.close();
    }
  }
}
