package org.graupel.runtime.build;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.graupel.runtime.sandbox.PseudoTerminal;
import org.graupel.runtime.sandbox.Sandbox;
import org.graupel.runtime.util.LinuxSyscalls;
import org.graupel.runtime.util.ShellQuoting;

/**
 * Runs a builder to its end, within the build's limits.
 *
 * <p>A small shell script starts it, because Java can pass a process neither arbitrary bytes nor
 * further file descriptors. The script's standard input closes when the build ends or this JVM
 * dies.
 */
final class BuilderProcess {
  private static final int TICK_MILLIS = 100;

  /** How long a builder may take to end after it has closed its output. */
  private static final int GRACE_TICKS = 20;

  private static final int KILLED = 128 + 9;
  private static final int QUERY_PERSONALITY = -1;
  private static final int LINUX_32_BIT = 0x8;
  private static final int NO_ADDRESS_RANDOMISATION = 0x40000;
  private static final Set<String> SYSTEMS_OF_32_BITS =
      Set.of("i686-linux", "armv5tel-linux", "armv6l-linux", "armv7l-linux");

  private BuilderProcess() {}

  /**
   * Returns the exit code. Nothing that it started is alive when this returns or throws.
   *
   * @param script shell code in which each character stands for one byte
   */
  static int run(BuildContext context, String script) throws IOException {
    try (PseudoTerminal terminal = new PseudoTerminal()) {
      Path file =
          Files.writeString(
              context.buildDirectory().folder().resolve("start"),
              "exec >"
                  + ShellQuoting.quote(terminal.device())
                  + " 2>&1; umask 022; ulimit -S -c 0\n"
                  + script,
              ISO_8859_1);
      Process process = start(Sandbox.launcher(file), context.derivation().system().toString());
      context.cancellation().onCancel(() -> kill(process));
      try (InputStream early = process.getInputStream()) {
        // The script closes this pipe as soon as it has opened the terminal.
        byte[] said = early.readAllBytes();
        context.log().write(said, said.length);
        terminal.closeSlave();
        follow(context, terminal, process);
        return process.exitValue();
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new CancellationException("the build was interrupted");
      } finally {
        kill(process);
      }
    }
  }

  /** A child inherits the personality of the thread that starts it. */
  private static Process start(ProcessBuilder launcher, String system) throws IOException {
    MemorySegment personality = LinuxSyscalls.function("personality");
    int before = LinuxSyscalls.call(personality, QUERY_PERSONALITY, 0, 0);
    LinuxSyscalls.call(
        personality,
        before
            | NO_ADDRESS_RANDOMISATION
            | (SYSTEMS_OF_32_BITS.contains(system) ? LINUX_32_BIT : 0),
        0,
        0);
    try {
      return launcher.start();
    } finally {
      LinuxSyscalls.call(personality, before, 0, 0);
    }
  }

  private static void follow(BuildContext context, PseudoTerminal terminal, Process process)
      throws IOException, InterruptedException {
    byte[] bytes = new byte[8192];
    // Without a sandbox, a process that escaped may hold the terminal open for ever.
    int silent = 0;
    for (boolean alive = true; ; alive = process.isAlive()) {
      int count = terminal.read(bytes, TICK_MILLIS);
      silent = count == 0 ? silent + 1 : 0;
      if (count < 0
          || (count == 0
              && (!alive || (silent % GRACE_TICKS == 0 && isDeserted(terminal, process))))) {
        break;
      } else if (count > 0) {
        context.log().write(bytes, count);
      }
      context.checkLimits();
    }
    for (int tick = 0; !process.waitFor(TICK_MILLIS, TimeUnit.MILLISECONDS); tick++) {
      context.checkLimits();
      // As in Nix, a build ends with its output. Bubblewrap gets time to take down its mounts.
      if (tick >= GRACE_TICKS && (!isSandbox(process) || isDeserted(terminal, process))) {
        context.errors().builderEnded(KILLED, context.log().tail());
        throw context.failed(
            "builder failed due to signal 9 (Killed), since it closed its output and ran on");
      }
    }
    context.cancellation().check();
  }

  /**
   * Whether a sandbox has running programs, and none has the terminal open. Bubblewrap itself keeps
   * it open, so no end of file tells that.
   */
  private static boolean isDeserted(PseudoTerminal terminal, Process process) {
    if (!isSandbox(process)) {
      return false;
    }
    List<ProcessHandle> inside =
        process
            .descendants()
            .filter(
                child ->
                    child.info().command().isPresent()
                        && !child.info().command().equals(process.info().command()))
            .toList();
    return !inside.isEmpty() && inside.stream().noneMatch(child -> terminal.isOpenIn(child.pid()));
  }

  private static boolean isSandbox(Process process) {
    return process
        .info()
        .arguments()
        .filter(words -> words.length > 0 && words[0].equals("--args"))
        .isPresent();
  }

  /**
   * Kills the launcher's descendants, after which bubblewrap exits by itself. Killing bubblewrap
   * first could orphan a child that has not yet set its parent-death signal.
   */
  private static void kill(Process process) {
    while (process.isAlive()) {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      try {
        process.getOutputStream().close();
      } catch (IOException e) {
        // The script has already closed its end of the pipe.
      }
      LockSupport.parkNanos(2_000_000);
    }
  }
}
