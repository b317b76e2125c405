package org.graupel.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.graupel.store.BuildEvent;
import org.graupel.store.BuildException;
import org.graupel.store.DerivedPath;
import org.graupel.store.RealisedPath;
import org.graupel.store.Store;
import org.graupel.store.Stores;
import org.junit.jupiter.api.Test;

class SchedulingTest extends BuildFixture {
  @Test
  void thePlanListsMissingDerivationsInOrderAndNothingIsBuiltTwice() throws Exception {
    DerivedPath.Built leaf =
        drvs.script("leaf", "echo '@nix {\"phase\":\"p\"}'; echo hi; touch $out").write();
    DerivedPath.Built top = drvs.script("top", "touch $out").input("leaf", leaf).write();
    try (LocalRealiser realiser = realiser()) {
      assertThat(realiser.plan(List.of(top)).builds())
          .containsExactly(leaf.derivation(), top.derivation());
      assertThat(events).isEmpty();
      assertThat(realiser.realise(List.of(top)).getFirst().paths())
          .containsExactly(drvs.output(top));
      assertThat(realiser.plan(List.of(top)).builds()).isEmpty();
    }
    assertThat(events.subList(1, 5))
        .containsExactly(
            new BuildEvent.Started(leaf.derivation()),
            new BuildEvent.Phase(leaf.derivation(), "p"),
            new BuildEvent.LogLine(leaf.derivation(), "hi"),
            new BuildEvent.Finished(leaf.derivation()));
  }

  @Test
  void realisersOfOneStoreBuildEachDerivationOnce() throws Exception {
    List<DerivedPath> request =
        List.of(drvs.script("slow", "date +%N; sleep 0.3; touch $out").write());
    try (Store again = Stores.open(folder.resolve("root").toString());
        LocalRealiser one = realiser();
        LocalRealiser other = new LocalRealiser(again, Derivations.settings(), events::add)) {
      Stream.of(one, other, one, other)
          .map(r -> r.realiseAsync(request, events::add))
          .toList()
          .forEach(CompletableFuture::join);
    }
    // Requests that share a build all hear its lines, but each build writes another.
    assertThat(events.stream().filter(BuildEvent.LogLine.class::isInstance).distinct()).hasSize(1);
  }

  @Test
  void maxJobsBuildsRunAtOnceAndClosingEndsThem() throws Exception {
    List<DerivedPath.Built> requests =
        IntStream.range(0, 3).mapToObj(i -> endless("n" + i)).toList();
    CountDownLatch running = new CountDownLatch(2);
    CompletableFuture<List<RealisedPath>> result;
    try (LocalRealiser realiser = realiser()) {
      result = realiser.realiseAsync(requests, countingLines(running));
      running.await();
      assertThat(count(BuildEvent.Started.class)).isEqualTo(2);
    }
    assertThatThrownBy(result::join).isInstanceOf(CancellationException.class);
    assertThat(processesWith("sleep 987.2")).isEmpty();
  }

  @Test
  void aListenerMayCloseTheRealiser() {
    try (LocalRealiser realiser = realiser()) {
      Runnable close = realiser::close;
      Consumer<BuildEvent> closer =
          event -> {
            if (event instanceof BuildEvent.LogLine) {
              close.run();
            }
          };
      assertThatThrownBy(() -> realiser.realise(List.of(endless("n")), closer))
          .isInstanceOf(CancellationException.class);
    }
  }

  @Test
  void cancellingOneRequestLeavesASharedBuildToTheOther() throws Exception {
    Path gate = Files.createDirectory(folder.resolve("gate"));
    List<DerivedPath> request =
        List.of(
            drvs.script(
                    "gated",
                    "until test -e /gate/open; do echo waiting; sleep 0.05; done; touch $out")
                .write());
    try (LocalRealiser realiser = realiser("extra-sandbox-paths", "/gate=" + gate)) {
      CountDownLatch firstHears = new CountDownLatch(1);
      CountDownLatch secondHears = new CountDownLatch(1);
      Future<?> first = realiser.realiseAsync(request, countingLines(firstHears));
      firstHears.await();
      Future<List<RealisedPath>> second =
          realiser.realiseAsync(request, countingLines(secondHears));
      secondHears.await();
      first.cancel(true);
      Files.createFile(gate.resolve("open"));
      assertThat(store.isValid(second.get().getFirst().paths().getFirst())).isTrue();
    }
    assertThat(count(BuildEvent.Started.class)).isEqualTo(1);
  }

  @Test
  void anInterruptAtAnyMomentLeavesNoProcess() {
    List<DerivedPath> request = List.of(endless("n"));
    Thread caller = Thread.currentThread();
    try (LocalRealiser realiser = realiser()) {
      for (int i = 0; i < 20; i++) {
        long delay = i;
        Consumer<BuildEvent> interrupter =
            event -> {
              if (event instanceof BuildEvent.Started) {
                CompletableFuture.delayedExecutor(delay, TimeUnit.MILLISECONDS)
                    .execute(caller::interrupt);
              }
            };
        assertThatThrownBy(() -> realiser.realise(request, interrupter))
            .isInstanceOf(InterruptedException.class);
        assertThat(processesWith("sleep 987.2")).isEmpty();
      }
    }
  }

  @Test
  void aFailureEndsTheOtherBuildsUnlessToldToKeepGoing() {
    DerivedPath.Built bad = drvs.script("bad", "exit 1").write();
    DerivedPath.Built good = drvs.script("good", "touch $out").write();
    DerivedPath.Built blocked = drvs.script("blocked", "touch $out").input("bad", bad).write();
    try (LocalRealiser realiser = realiser()) {
      assertThatThrownBy(() -> realiser.realise(List.of(endless("n"), bad)))
          .isInstanceOf(BuildException.class);
      assertThat(processesWith("sleep 987.2")).isEmpty();
    }
    try (LocalRealiser realiser = realiser("keep-going", "true", "max-jobs", "1")) {
      assertThatThrownBy(() -> realiser.realise(List.of(bad, blocked, good)))
          .isInstanceOf(BuildException.class);
    }
    assertThat(store.isValid(drvs.output(good))).isTrue();
    assertThat(store.isValid(drvs.output(blocked))).isFalse();
  }

  @Test
  void whatCannotBeBuiltHereIsRefusedByName() {
    DerivedPath.Built plain = drvs.script("a", "touch $out").write();
    assertThat(failure(plain, "system", "riscv64-linux")).hasMessageContaining("riscv64-linux");
    assertThat(failure(plain, "max-jobs", "0")).hasMessageContaining("max-jobs");
    assertThat(failure(plain, "sandbox-paths", "/no/such")).hasMessageContaining("/no/such");
    assertThat(failure(drvs.script("b", "").set("requiredSystemFeatures", "gpu").write()))
        .hasMessageContaining("gpu");
    assertThatThrownBy(() -> build(new DerivedPath.Built(plain.derivation(), Set.of("doc"))))
        .hasMessageContaining("'doc'");
  }

  private DerivedPath.Built endless(String name) {
    return drvs.script(name, "setsid sleep 987.2 & echo running; wait").write();
  }

  private Consumer<BuildEvent> countingLines(CountDownLatch lines) {
    return event -> {
      events.add(event);
      if (event instanceof BuildEvent.LogLine) {
        lines.countDown();
      }
    };
  }
}
