package org.graupel.cli.process;

import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** Turns Ctrl-C, SIGTERM and SIGHUP into an interrupt of the command's thread. */
public final class SignalHandler {
  public static final String MESSAGE = "interrupted by the user";

  /**
   * How long to wait for the command to end. A write to a full pipe ignores interrupts, so it may
   * never do so.
   */
  private static final Duration CLEANUP_TIMEOUT = Duration.ofSeconds(3);

  private final Thread command = Thread.currentThread();
  private final Thread hook = new Thread(this::stopCommand, "graupel-interruption");
  private final CountDownLatch ended = new CountDownLatch(1);
  private final Terminal terminal;
  private volatile int status = 1;

  private SignalHandler(Terminal terminal) {
    this.terminal = terminal;
  }

  /** Watches for signals on behalf of the current thread. */
  public static SignalHandler watch(Terminal terminal) {
    SignalHandler signals = new SignalHandler(terminal);
    Runtime.getRuntime().addShutdownHook(signals.hook);
    return signals;
  }

  /** Ends the process, once the command has cleaned up. */
  public void exit(int status) {
    this.status = status;
    ended.countDown();
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException e) {
      return; // A signal has come, and the hook ends the process.
    }
    // System.exit would open every jar in search of a logger, and nothing relies on other hooks.
    Runtime.getRuntime().halt(status);
  }

  private void stopCommand() {
    command.interrupt();
    try {
      if (!ended.await(CLEANUP_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)) {
        terminal.error(MESSAGE);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    Runtime.getRuntime().halt(status);
  }

  /**
   * Whether a signal is shutting the JVM down. This is detected by the JVM refusing changes to its
   * shutdown hooks.
   */
  public static boolean isEnding() {
    try {
      Runtime.getRuntime().removeShutdownHook(Thread.currentThread());
      return false;
    } catch (IllegalStateException e) {
      return true;
    }
  }
}
