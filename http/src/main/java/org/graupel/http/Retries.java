package org.graupel.http;

import java.time.Duration;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** Counts the attempts of one transfer, and pauses between them. Not thread-safe. */
final class Retries {
  private static final Duration FIRST_PAUSE = Duration.ofMillis(250);

  /** Rate limits are usually counted by the minute. */
  private static final Duration FIRST_PAUSE_AFTER_429 = Duration.ofMinutes(1);

  private static final Duration LONGEST_PAUSE = Duration.ofMinutes(10);

  private final String prefix;
  private final long attempts;
  private final FileTransfer.Listener listener;
  private int failed;

  Retries(Request request, long attempts, FileTransfer.Listener listener) {
    String verb = request.body() == null ? "download" : "upload";
    this.prefix = "unable to " + verb + " '" + FileTransfer.redact(request.url()) + "': ";
    this.attempts = attempts;
    this.listener = listener;
  }

  boolean allowsAnotherAfter(AttemptFailure failure) {
    return failure.kind != AttemptFailure.Kind.PERMANENT && failed + 1 < attempts;
  }

  /** Announces the next attempt, which starts at {@code offset}, and waits until it is due. */
  void pauseAfter(AttemptFailure failure, long offset) throws InterruptedException {
    failed++;
    Duration pause = pause(failure, failed, failed + 1 == attempts);
    String from = offset == 0 ? "" : " from offset " + offset;
    listener.warn(
        prefix + failure.getMessage() + "; retrying" + from + " in " + pause.toMillis() + " ms");
    Thread.sleep(pause);
  }

  /**
   * Doubles with each failure. A 429 waits as long as {@code Retry-After} says, or else a minute as
   * in Nix. Before the last attempt it always waits that minute, in case the server's guess was
   * low.
   */
  static Duration pause(AttemptFailure failure, int failed, boolean beforeLast) {
    Duration asked = retryAfter(failure.retryAfter);
    Duration base = FIRST_PAUSE.multipliedBy(1L << Math.min(failed - 1, 16));
    if (failure.status == 429 && asked == null) {
      base = FIRST_PAUSE_AFTER_429.multipliedBy(1L << Math.min(failed - 1, 16));
    } else if (failure.status == 429 && beforeLast && failed > 1) {
      base = FIRST_PAUSE_AFTER_429;
    }
    Duration pause = base.plusMillis(ThreadLocalRandom.current().nextLong(base.toMillis() / 4));
    pause = asked != null && asked.compareTo(pause) > 0 ? asked : pause;
    return pause.compareTo(LONGEST_PAUSE) > 0 ? LONGEST_PAUSE : pause;
  }

  private static @Nullable Duration retryAfter(String value) {
    if (value.matches("[0-9]{1,9}")) {
      return Duration.ofSeconds(Long.parseLong(value));
    }
    try {
      return value.isEmpty()
          ? null
          : Duration.between(
              Instant.now(), ZonedDateTime.parse(value, DateTimeFormatter.RFC_1123_DATE_TIME));
    } catch (DateTimeParseException e) {
      return null;
    }
  }

  FileTransfer.Failure giveUp(AttemptFailure failure) {
    String body = failure.body.isEmpty() ? "" : "\n\nresponse body:\n\n" + failure.body;
    return new FileTransfer.Failure(prefix + failure.getMessage() + body, failure.status);
  }
}
