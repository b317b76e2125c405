package org.graupel.checks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.graupel.checks.StoreWorker.Job;
import org.graupel.store.Bytes;
import org.graupel.store.MaintenanceStore.Finding;
import org.graupel.store.QueryStore;
import org.graupel.store.RootStore;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.util.FileTrees;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/**
 * A store on disk under kills, a full disk and rival processes. The properties {@code
 * graupel.store.kills}, {@code .fills}, {@code .seconds} and {@code .seed} give longer or other
 * runs.
 */
@EnabledOnOs(OS.LINUX)
@Timeout(3600)
class StoreDurabilityTest {
  private static final int KILLS = Integer.getInteger("graupel.store.kills", 4);
  private static final int FILLS = Integer.getInteger("graupel.store.fills", 2);
  private static final int SECONDS = Integer.getInteger("graupel.store.seconds", 3);
  private static final long SEED = Long.getLong("graupel.store.seed", 1);
  private static final int LINKS_KEPT = 6;
  private static final List<Job> JOBS = List.of(Job.values());

  @TempDir Path folder;
  private final List<Process> processes = new ArrayList<>();

  @BeforeEach
  void prepare() throws IOException {
    StoreWork.prepare(folder);
  }

  @AfterEach
  void cleanUp() throws Exception {
    for (Process process : processes) {
      process.destroyForcibly().waitFor();
    }
    FileTrees.delete(folder.resolve("root"));
  }

  private Process start(ProcessBuilder builder) throws IOException {
    processes.add(builder.redirectErrorStream(true).start());
    return processes.getLast();
  }

  private void run(ProcessBuilder builder) throws Exception {
    Process process = start(builder);
    String said = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(said).isZero();
  }

  private static Set<StorePath> validPaths(StoreWork work) {
    return work.store.capability(QueryStore.class).orElseThrow().validPaths();
  }

  @Test
  void killsLoseNoValidPathAndLeaveNoFalseOne() throws Exception {
    Random random = new Random(SEED);
    LinkedHashMap<String, StorePath> kept = new LinkedHashMap<>();
    Set<StorePath> before = Set.of();
    int withDebris = 0;
    for (int kill = 0; kill < KILLS; kill++) {
      Job job = JOBS.get(kill % JOBS.size());
      killDuring(job, random, kept);
      try (StoreWork work = new StoreWork(folder)) {
        String moment = "kill " + kill + ", during " + job;
        assertThat(work.maintenance.verify(true)).as(moment).isEmpty();
        kept.values().forEach(work::checkClosure);
        withDebris += work.debris().isEmpty() ? 0 : 1;
        if (job == Job.COLLECT) {
          work.garbage.collect();
        } else {
          assertThat(validPaths(work).containsAll(before)).as(moment).isTrue();
          Stores.addText(work.store, "next-run", Bytes.utf8(moment), Set.of());
        }
        assertThat(work.debris()).as(moment).isEmpty();
        before = validPaths(work);
      }
      while (kept.size() > LINKS_KEPT) {
        Files.delete(folder.resolve("links").resolve(kept.pollFirstEntry().getKey()));
      }
    }
    System.out.println(withDebris + " of " + KILLS + " kills left debris");
    verifyWithNix();
  }

  /** Lets the job run twice, to learn how long it takes, and kills it the next time. */
  private void killDuring(Job job, Random random, Map<String, StorePath> kept) throws Exception {
    Process worker =
        start(
            new ProcessBuilder(
                StoreWorker.command(StoreWorker.class, folder, random.nextLong(), job)));
    int rounds = 3;
    List<String> said = new ArrayList<>();
    try (BufferedReader lines = worker.inputReader()) {
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        said.add(line);
        String[] words = line.split(" ", -1);
        if (line.startsWith(StoreWorker.KEPT)) {
          kept.put(words[1], StorePath.parse(words[2]));
        } else if (line.startsWith(StoreWorker.STARTING) && --rounds == 0) {
          Thread.sleep(Duration.ofNanos((long) (random.nextDouble() * Long.parseLong(words[1]))));
          // Unlike the Process, its handle leaves the last words readable.
          worker.toHandle().destroyForcibly();
        }
      }
    }
    assertThat(worker.waitFor()).as(String.join("\n", said)).isEqualTo(128 + 9);
    awaitSandboxes();
  }

  /** A sandbox dies a moment after the JVM that started it. */
  private void awaitSandboxes() throws InterruptedException {
    while (ProcessHandle.allProcesses()
        .anyMatch(process -> process.info().commandLine().orElse("").contains(folder + "/root"))) {
      Thread.sleep(10);
    }
  }

  @Test
  void aFullDiskLosesNothingAndCanBeCollected() throws Exception {
    Path root = Files.createDirectory(folder.resolve("root"));
    List<String> command = new ArrayList<>(List.of("bwrap", "--die-with-parent"));
    command.addAll(List.of("--dev-bind", "/", "/"));
    command.addAll(List.of("--size", Integer.toString(32 << 20), "--tmpfs", root.toString()));
    command.addAll(StoreWorker.command(FullDiskWorker.class, folder, SEED, FILLS));
    run(new ProcessBuilder(command));
  }

  @Test
  void fourProcessesBuildAndCollectAtOnce() throws Exception {
    for (int i = 0; i < 4; i++) {
      start(
          new ProcessBuilder(StoreWorker.command(StoreWorker.class, folder, SEED * 4 + i, SECONDS))
              .redirectOutput(folder.resolve("log-" + i).toFile()));
    }
    for (int i = 0; i < 4; i++) {
      int exit = processes.get(i).waitFor();
      List<String> said =
          Files.readAllLines(folder.resolve("log-" + i)).stream()
              .filter(line -> !line.startsWith(StoreWorker.KEPT))
              .toList();
      assertThat(exit).as(String.join("\n", said)).isZero();
      System.out.println(said);
    }
    try (StoreWork work = new StoreWork(folder)) {
      assertThat(work.maintenance.verify(true)).isEmpty();
      assertThat(work.debris()).isEmpty();
    }
    verifyWithNix();
  }

  @Test
  void aDamagedOutputIsBuiltAgainBesideItsReferrers() throws Exception {
    try (StoreWork work = new StoreWork(folder);
        RootStore.TemporaryRoots held = work.roots.openTemporaryRoots()) {
      StorePath program = work.build(0, held);
      StorePath library = Stores.closure(work.store, List.of(program)).getFirst().path();
      FileTrees.delete(work.store.realPath(library));
      FileTrees.makePrivate(work.store.realPath(program));
      Files.delete(work.store.realPath(program).resolve("uses"));
      assertThat(work.maintenance.verify(true))
          .map(Finding::path)
          .containsExactlyInAnyOrder(library, program);
      work.maintenance.repair(library, work.realiser);
      work.maintenance.repair(program, work.realiser);
      assertThat(work.maintenance.verify(true)).isEmpty();
    }
    verifyWithNix();
  }

  private void verifyWithNix() throws Exception {
    String bin = System.getenv("GRAUPEL_REFERENCE_NIX");
    if (bin != null) {
      ProcessBuilder nix =
          new ProcessBuilder(
              bin + "/nix-store", "--store", folder + "/root", "--verify", "--check-contents");
      nix.environment().put("NIX_CONFIG", "substituters =\nbuild-users-group =");
      nix.environment().put("HOME", folder.toString());
      run(nix);
    }
  }
}
