package org.graupel.checks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.graupel.store.QueryStore;
import org.graupel.store.RootStore;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;

/** Works on a store that has a small file system to itself, with ever different room left. */
final class FullDiskWorker {
  private FullDiskWorker() {}

  /** Takes a folder, a seed and a number of rounds. */
  public static void main(String[] args) throws Exception {
    Path folder = Path.of(args[0]);
    Random random = new Random(Long.parseLong(args[1]));
    Path ballast = folder.resolve("root/ballast");
    List<StorePath> kept = new ArrayList<>();
    for (int round = 0; round < Integer.parseInt(args[2]); round++) {
      Set<StorePath> before;
      try (StoreWork work = new StoreWork(folder)) {
        kept.clear();
        for (boolean build : List.of(false, true)) {
          try (RootStore.TemporaryRoots held = work.roots.openTemporaryRoots()) {
            kept.add(build ? work.build(round, held) : work.add(round, held));
            work.roots.addPermanentRoot(folder.resolve("links/" + build), kept.getLast());
          }
        }
        work.store.add(work.objects(random.nextLong(Long.MAX_VALUE)));
        before = validPaths(work);
        Files.write(ballast, new byte[0]);
        fill(ballast, random.nextInt(1_500_000));
        boolean build = round % 2 == 1;
        assertThatThrownBy(() -> exhaust(work, build, random)).isInstanceOf(StoreException.class);
        try {
          work.maintenance.optimise();
        } catch (StoreException e) {
          assertThat(e).hasMessageContaining("No space left");
        }
        assertThat(work.maintenance.verify(true)).isEmpty();
      }
      // The next run finds not one free block.
      fill(ballast, 0);
      try (StoreWork work = new StoreWork(folder)) {
        if (random.nextBoolean()) {
          assertThat(work.maintenance.verify(true)).isEmpty();
          assertThat(validPaths(work)).containsAll(before);
        }
        assertThat(work.garbage.collect().bytesFreed()).isPositive();
        assertThat(work.maintenance.verify(true)).isEmpty();
        assertThat(work.debris()).isEmpty();
        kept.forEach(work::checkClosure);
      }
      Files.delete(ballast);
    }
  }

  private static Set<StorePath> validPaths(StoreWork work) {
    return work.store.capability(QueryStore.class).orElseThrow().validPaths();
  }

  private static void exhaust(StoreWork work, boolean build, Random random)
      throws InterruptedException {
    for (int i = 0; i < 1000; i++) {
      try (RootStore.TemporaryRoots held = work.roots.openTemporaryRoots()) {
        long variant = random.nextLong(Long.MAX_VALUE);
        work.checkClosure(build ? work.build(variant, held) : work.add(variant, held));
      } catch (StoreException e) {
        // A builder has its own words for it.
        assertThat(e).hasMessageFindingMatch("No space left" + (build ? "|builder failed" : ""));
        throw e;
      }
    }
  }

  private static void fill(Path ballast, int room) throws IOException {
    Path spacer = Files.write(ballast.resolveSibling("spacer"), new byte[room]);
    assertThatThrownBy(
            () -> {
              try (OutputStream out = Files.newOutputStream(ballast, StandardOpenOption.APPEND)) {
                for (int i = 0; i < 1000; i++) {
                  out.write(new byte[1 << 20]);
                }
              }
            })
        .hasMessageContaining("No space left");
    Files.delete(spacer);
  }
}
