package org.graupel.lang.eval;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Phaser;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class EvalThreadPoolTest {
  private final Set<Thread> used = ConcurrentHashMap.newKeySet();
  private final Semaphore reported = new Semaphore(0);

  @Test
  void oneCallerKeepsOneThreadAndInheritsNoInterrupt() throws InterruptedException {
    Set<Boolean> interrupted = ConcurrentHashMap.newKeySet();
    try (EvalThreadPool pool = new EvalThreadPool()) {
      for (int i = 0; i < 1000; i++) {
        pool.execute(
            () -> {
              used.add(Thread.currentThread());
              interrupted.add(Thread.currentThread().isInterrupted());
              Thread.currentThread().interrupt();
            },
            reported::release);
        reported.acquire();
      }
    }

    assertThat(used).hasSize(1);
    assertThat(interrupted).containsExactly(false);
  }

  @Test
  void tasksThatWaitForEachOtherGetAThreadEachAndClosingEndsAll() throws InterruptedException {
    EvalThreadPool pool = new EvalThreadPool();
    Phaser together = new Phaser(8);
    for (int round = 0; round < 3; round++) {
      for (int i = 0; i < 8; i++) {
        pool.execute(
            () -> {
              used.add(Thread.currentThread());
              together.arriveAndAwaitAdvance();
            },
            reported::release);
      }
      reported.acquire(8);
    }
    pool.close();

    assertThat(used).hasSize(8).noneMatch(Thread::isAlive);
    assertThatThrownBy(() -> pool.execute(() -> {})).hasMessage("the engine is closed");
  }
}
