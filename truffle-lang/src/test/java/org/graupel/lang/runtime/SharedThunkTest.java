package org.graupel.lang.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Proxy;
import java.util.List;
import java.util.concurrent.Phaser;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.graupel.lang.source.NixError;
import org.junit.jupiter.api.Test;

/** Several threads force the same thunks. */
class SharedThunkTest {
  /** Thunks of Java code ask nothing of their evaluation but its call depth. */
  private static final EvalContext CONTEXT =
      (EvalContext)
          Proxy.newProxyInstance(
              EvalContext.class.getClassLoader(),
              new Class<?>[] {EvalContext.class},
              (_, method, _) ->
                  switch (method.getName()) {
                    case "parent" -> null;
                    case "isShared" -> false;
                    default -> 100;
                  });

  private static List<Object> onThreads(int count, IntFunction<Object> work)
      throws InterruptedException {
    Object[] results = new Object[count];
    EvalThread[] threads = new EvalThread[count];
    for (int i = 0; i < count; i++) {
      int index = i;
      threads[i] =
          new EvalThread(
              () -> {
                try {
                  results[index] = work.apply(index);
                } catch (NixError e) {
                  results[index] = e.getMessage();
                }
              });
      threads[i].attach(CONTEXT);
      threads[i].shareThunksWith(threads[0]);
    }
    Stream.of(threads).forEach(Thread::start);
    for (Thread thread : threads) {
      thread.join();
    }
    return List.of(results);
  }

  @Test
  void eachIsComputedOnce() throws InterruptedException {
    AtomicInteger computations = new AtomicInteger();
    List<Thunk> thunks =
        Stream.generate(() -> Thunk.of(() -> (long) computations.incrementAndGet()))
            .limit(50_000)
            .toList();
    List<Object> sums = onThreads(4, _ -> thunks.stream().mapToLong(Values::integer).sum());
    assertThat(computations).hasValue(50_000);
    assertThat(sums).containsOnly(50_000L * 50_001 / 2);
  }

  @Test
  void aCycleAcrossThreadsIsInfiniteRecursion() throws InterruptedException {
    Phaser bothClaimed = new Phaser(2);
    Thunk[] pair = new Thunk[2];
    for (int i = 0; i < 2; i++) {
      int other = 1 - i;
      pair[i] =
          Thunk.of(
              () -> {
                if (bothClaimed.getPhase() == 0) {
                  bothClaimed.arriveAndAwaitAdvance();
                }
                return pair[other];
              });
    }
    assertThat(onThreads(2, i -> Values.force(pair[i])))
        .containsOnly("infinite recursion encountered");
  }

  @Test
  void oneThatWasCancelledIsComputedAgain() throws InterruptedException {
    AtomicInteger attempts = new AtomicInteger();
    Thunk thunk =
        Thunk.of(
            () -> {
              if (attempts.incrementAndGet() == 1) {
                throw Errors.cancelled();
              }
              return 7L;
            });
    assertThat(onThreads(3, _ -> Values.force(thunk)))
        .containsExactlyInAnyOrder("the evaluation was cancelled", 7L, 7L);
  }
}
