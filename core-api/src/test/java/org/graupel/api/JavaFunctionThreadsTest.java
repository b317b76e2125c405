package org.graupel.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.util.concurrent.Uninterruptibles;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;

/** A Java function that waits for another thread never hangs its evaluation. */
class JavaFunctionThreadsTest {
  private static long call(Evaluation evaluation, JavaFunction function) {
    return evaluation.expression("f: f { n = 1 + 1; }").call(function).asLong();
  }

  /** Waits, deaf to interrupts, for a thread that waits for its turn on the evaluation. */
  private static JavaFunction deadlock(Evaluation evaluation, CountDownLatch entered) {
    return _ -> {
      entered.countDown();
      return CompletableFuture.supplyAsync(() -> evaluation.expression("1").asLong()).join();
    };
  }

  @Test
  void evaluatingAnArgumentOnAnotherThreadThrows() {
    JavaFunction function =
        arguments -> {
          Value member = arguments.getFirst().get("n");
          return CompletableFuture.supplyAsync(() -> member.as(Long.class)).join();
        };
    assertThatThrownBy(() -> Nix.with("dummy://", Nix.open(), each -> call(each, function)))
        .isInstanceOf(NixException.Evaluation.class)
        .hasMessageContaining("cannot be evaluated on another thread");
  }

  @Test
  void anArgumentCanBeEvaluatedAnywhereOnceTheFunctionHasReturned() {
    CompletableFuture<Value> kept = new CompletableFuture<>();
    long n =
        Nix.with(
            "dummy://",
            Nix.open(),
            evaluation -> {
              call(evaluation, arguments -> kept.complete(arguments.getFirst()) ? 1 : 0);
              return kept.join().get("n").as(Long.class);
            });
    assertThat(n).isEqualTo(2);
  }

  @Test
  void theTimeLimitEndsAWaitForAnotherCall() {
    assertThatThrownBy(
            () ->
                Nix.with(
                    "dummy://",
                    Nix.open().timeLimit(Duration.ofSeconds(1)),
                    each -> call(each, deadlock(each, new CountDownLatch(1)))))
        .isInstanceOf(NixException.Limit.class);
  }

  @Test
  void cancellingEndsAWaitForAnotherCall() {
    CountDownLatch entered = new CountDownLatch(1);
    assertThatThrownBy(
            () ->
                Nix.with(
                    "dummy://",
                    Nix.open(),
                    evaluation -> {
                      Thread.ofVirtual()
                          .start(
                              () -> {
                                Uninterruptibles.awaitUninterruptibly(entered);
                                evaluation.cancel();
                              });
                      return call(evaluation, deadlock(evaluation, entered));
                    }))
        .isInstanceOf(NixException.Cancelled.class);
  }
}
