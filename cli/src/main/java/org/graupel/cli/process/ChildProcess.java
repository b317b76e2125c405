package org.graupel.cli.process;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import org.graupel.store.StoreException;

/** Runs a program as a child process that shares the command's standard streams. */
public final class ChildProcess {
  private ChildProcess() {}

  /** Waits for the program, and returns its exit status. An interrupt kills it. */
  public static int run(ProcessBuilder program, ProcessEnvironment process, Terminal terminal)
      throws InterruptedException {
    Process child;
    try {
      child =
          (terminal.isStandard() ? program.inheritIO() : program)
              .directory(process.folder().toFile())
              .start();
    } catch (IOException e) {
      throw StoreException.of("executing '" + program.command().getFirst() + "'", e);
    }
    try {
      if (!terminal.isStandard()) {
        pump(process.input(), child.getOutputStream());
        Thread results = pump(child.getInputStream(), terminal.openResults());
        pump(child.getErrorStream(), terminal.messages()).join();
        results.join();
      }
      return child.waitFor();
    } finally {
      child.destroy();
    }
  }

  private static Thread pump(InputStream from, OutputStream to) {
    return Thread.ofVirtual()
        .start(
            () -> {
              try (to) {
                from.transferTo(to);
              } catch (IOException | Terminal.ClosedPipe e) {
                // One side has closed the pipe, which is not an error for the other.
              }
            });
  }
}
