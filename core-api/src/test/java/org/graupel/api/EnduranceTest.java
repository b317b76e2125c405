package org.graupel.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.UnixOperatingSystemMXBean;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import org.graupel.store.Store;
import org.graupel.store.Stores;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** One engine serves many threads, and for a long time. */
@Timeout(240)
class EnduranceTest {
  private static final int THREADS = 64;

  /** Its names, shapes, patterns and paths differ with the argument, to stir the shared caches. */
  private static final String WORK =
      """
      n: with builtins; let
        name = "n${toString n}";
        fib = n: if n < 2 then n else fib (n - 1) + fib (n - 2);
        set = listToAttrs (genList (i: { name = "${name}-${toString i}"; value = i * n; }) 20);
        pick = s: s.common;
      in if n / 7 * 7 == n then throw name else {
        fib = fib (8 + bitAnd n 3);
        picked = map pick [ (set // { common = n; }) { common = name; ${name} = 1; } ];
        matched = match "n([0-9]+)-([0-9]{1,${toString (1 + bitAnd n 31)}})" (head (attrNames set));
        hash = hashString "sha256" (toJSON set + readFile ./work.nix);
        path = (derivation {
          inherit name; system = "any"; builder = toFile name name; source = ./work.nix;
        }).drvPath;
      }
      """;

  private static String outcome(Evaluation evaluation, Path file, int argument) {
    try {
      return evaluation.file(file).call(argument).print(Value.Format.JSON).toString();
    } catch (NixException.Thrown e) {
      return e.report(true, false);
    }
  }

  private static String outcome(Graupel engine, Path file, int argument) {
    try (Evaluation evaluation = engine.evaluation()) {
      String outcome = outcome(evaluation, file, argument);
      evaluation.writeAll();
      return outcome;
    }
  }

  @Test
  void sixtyFourThreadsGetTheSequentialResults(@TempDir Path folder) throws Exception {
    Path file = Files.writeString(folder.resolve("work.nix"), WORK);
    List<String> expected;
    try (Store store = Stores.open("memory://");
        Graupel engine = Graupel.open(store)) {
      expected = IntStream.range(0, THREADS).mapToObj(n -> outcome(engine, file, n)).toList();
    }
    assertThat(expected).doesNotHaveDuplicates();

    try (Store store = Stores.open("memory://");
        Graupel engine = Graupel.open(store);
        Evaluation shared = engine.evaluation()) {
      CyclicBarrier start = new CyclicBarrier(THREADS);
      List<FutureTask<Void>> tasks = new ArrayList<>();
      for (int thread = 0; thread < THREADS; thread++) {
        int first = thread;
        FutureTask<Void> task =
            new FutureTask<>(
                () -> {
                  start.await();
                  for (int round = 0; round < 16; round++) {
                    int n = (first + round * 5) % THREADS;
                    assertThat(round % 4 == 3 ? outcome(shared, file, n) : outcome(engine, file, n))
                        .isEqualTo(expected.get(n));
                  }
                  return null;
                });
        tasks.add(task);
        Thread.Builder kind = thread % 2 == 0 ? Thread.ofVirtual() : Thread.ofPlatform();
        kind.start(task);
      }
      for (FutureTask<Void> task : tasks) {
        task.get();
      }
    }
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void tenThousandEvaluationsLeaveNothingBehind(@TempDir Path folder) throws Exception {
    Files.writeString(folder.resolve("work.nix"), WORK);
    List<String> flags =
        List.of(
            "-Xmx256m",
            "-XX:+UseSerialGC",
            // Or a full collection may leave garbage where it is.
            "-XX:MarkSweepAlwaysCompactCount=1",
            "-XX:TieredStopAtLevel=1",
            "--enable-native-access=ALL-UNNAMED");
    assertThat(Jvm.run(flags, Marathon.class, folder.toString())).containsExactly("flat");
  }

  /** Evaluates on a store on disk, which has descriptors and roots to lose. */
  static final class Marathon {
    private static final String ENDLESS =
        "started: let f = n: if n == 0 then 0 else f (n - 1) + f (n - 1); in f (started 200)";

    private record Usage(long heap, int threads, long descriptors) {
      static Usage now() {
        System.gc();
        return new Usage(
            ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed(),
            ManagementFactory.getThreadMXBean().getThreadCount(),
            ((UnixOperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean())
                .getOpenFileDescriptorCount());
      }
    }

    public static void main(String[] arguments) {
      Path folder = Path.of(arguments[0]);
      Path file = folder.resolve("work.nix");
      try (Store store = Stores.open(folder.resolve("store").toString());
          Graupel engine = Graupel.open(store)) {
        // Until the caches of code are full.
        IntStream.range(0, 2000).forEach(n -> step(engine, file, n));
        Usage before = Usage.now();
        IntStream.range(2000, 12_000).forEach(n -> step(engine, file, n));
        Usage after = Usage.now();

        assertThat(after.heap()).as("heap").isLessThan(before.heap() + 500_000);
        // A call may come before the last one's thread is back in the pool.
        assertThat(after.threads()).as("threads").isLessThanOrEqualTo(before.threads() + 4);
        assertThat(after.descriptors()).as("descriptors").isLessThanOrEqualTo(before.descriptors());
      }
      assertThat(Thread.getAllStackTraces().keySet())
          .noneMatch(thread -> thread.getName().startsWith("graupel-"));
      System.out.println("flat");
    }

    private static void step(Graupel engine, Path file, int n) {
      try (Evaluation evaluation = engine.evaluation()) {
        switch (n % 10) {
          case 0 -> cancel(evaluation, evaluation::cancel);
          case 1 -> {
            cancel(evaluation, Thread.currentThread()::interrupt);
            assertThat(Thread.interrupted()).isTrue();
          }
          case 2 ->
              assertThatThrownBy(() -> evaluation.expression("{ a" + n + " = ; }"))
                  .isInstanceOf(NixException.Syntax.class);
          case 3, 4 -> {
            Source source = Source.of("{ a" + n + " = x; }.a" + n);
            assertThat(evaluation.expression(source, Map.of("x", n)).asLong()).isEqualTo(n);
          }
          default -> {
            assertThat(outcome(evaluation, file, n)).contains("n" + n);
            if (n % 100 == 5) {
              evaluation.writeAll();
            }
          }
        }
      }
    }

    /** Stops an endless loop from within, so that it is sure to be running. */
    private static void cancel(Evaluation evaluation, Runnable stop) {
      JavaFunction started =
          arguments -> {
            stop.run();
            return arguments.getFirst();
          };
      assertThatThrownBy(() -> evaluation.expression(ENDLESS).call(started))
          .isInstanceOf(NixException.Cancelled.class);
    }

    private Marathon() {}
  }
}
