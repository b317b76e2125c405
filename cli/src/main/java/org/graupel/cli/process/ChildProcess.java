package org.graupel.cli.process;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import org.graupel.store.StoreException;

/** Runs a program on a command's streams. */
public final class ChildProcess {
  private ChildProcess() {}

  /** Returns its exit status. An interrupt ends it. */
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
                // One end has gone, which the other may well ignore.
              }
            });
  }
}
