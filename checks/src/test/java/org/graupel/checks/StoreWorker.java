package org.graupel.checks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.graupel.store.RootStore;
import org.graupel.store.StorePath;

/** Another process that works on a store until it is killed, or for a time. */
final class StoreWorker {
  enum Job {
    ADD,
    BUILD,
    COLLECT,
    OPTIMISE
  }

  /** Says that the job starts, and how many nanoseconds it last took. */
  static final String STARTING = "starting ";

  /** Says that the link of this name now keeps this path. */
  static final String KEPT = "kept ";

  private static final int SHARED_VARIANTS = 12;

  private final Path folder;
  private final StoreWork work;
  private final Random random;

  private StoreWorker(Path folder, StoreWork work, long seed) {
    this.folder = folder;
    this.work = work;
    this.random = new Random(seed);
  }

  /** The command for a JVM that runs a main class of these tests on a folder. */
  static List<String> command(Class<?> main, Path folder, Object... arguments) {
    List<String> command =
        new ArrayList<>(
            List.of(
                System.getProperty("java.home") + "/bin/java",
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-XX:-UsePerfData",
                "-Xmx128m",
                "--enable-native-access=ALL-UNNAMED",
                // A killed JVM leaves its copy of the SQLite library behind.
                "-Djava.io.tmpdir=" + folder,
                "-cp",
                System.getProperty("java.class.path"),
                main.getName(),
                folder.toString()));
    List.of(arguments).forEach(argument -> command.add(argument.toString()));
    return command;
  }

  /** Takes a folder, a seed, and either a job to repeat or the seconds for which to mix them. */
  public static void main(String[] args) throws Exception {
    Path folder = Path.of(args[0]);
    try (StoreWork work = new StoreWork(folder)) {
      StoreWorker worker = new StoreWorker(folder, work, Long.parseLong(args[1]));
      if (Character.isDigit(args[2].charAt(0))) {
        worker.mix(Long.parseLong(args[2]));
      } else {
        worker.repeat(Job.valueOf(args[2]));
      }
    }
  }

  private void repeat(Job job) throws IOException, InterruptedException {
    // The bound only ends a worker whose test has died.
    for (long round = 0, took = 0; round < 100; round++) {
      if (job == Job.COLLECT || job == Job.OPTIMISE) {
        run(Job.ADD, random.nextLong(Long.MAX_VALUE));
        for (int i = 0; i < 3; i++) {
          work.store.add(work.objects(random.nextLong(Long.MAX_VALUE)));
        }
      }
      System.out.println(STARTING + took);
      long start = System.nanoTime();
      run(job, random.nextLong(Long.MAX_VALUE));
      took = System.nanoTime() - start;
    }
  }

  private void mix(long seconds) throws IOException, InterruptedException {
    List<Job> jobs = List.of(Job.BUILD, Job.COLLECT, Job.ADD, Job.BUILD, Job.COLLECT, Job.OPTIMISE);
    long end = System.nanoTime() + seconds * 1_000_000_000;
    int done = 0;
    for (; done < jobs.size() || System.nanoTime() < end; done++) {
      Job job = jobs.get(done < jobs.size() ? done : random.nextInt(jobs.size()));
      run(job, random.nextInt(SHARED_VARIANTS));
    }
    System.out.println(done + " jobs");
  }

  private void run(Job job, long variant) throws IOException, InterruptedException {
    switch (job) {
      case COLLECT -> work.garbage.collect();
      case OPTIMISE -> work.maintenance.optimise();
      case ADD, BUILD -> {
        Path link =
            folder
                .resolve("links")
                .resolve(job + "-" + variant + "-" + ProcessHandle.current().pid());
        StorePath path;
        try (RootStore.TemporaryRoots held = work.roots.openTemporaryRoots()) {
          path = job == Job.ADD ? work.add(variant, held) : work.build(variant, held);
          work.roots.addPermanentRoot(link, path);
        }
        System.out.println(KEPT + link.getFileName() + " " + path);
        if (variant < SHARED_VARIANTS) {
          // Only the link keeps it now.
          work.checkClosure(path);
          Files.delete(link);
        }
      }
    }
  }
}
