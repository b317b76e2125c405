package org.graupel.cli;

import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.ProcessEnvironment;
import org.graupel.cli.process.Terminal;

/**
 * Runs many commands in one JVM, so that the build's AOT cache holds what each of them needs. Some
 * fail on purpose.
 */
final class AotTraining {
  static final String COMMAND = "__train";

  private AotTraining() {}

  /** Runs each line of a file as the words of a command. */
  static void run(String file, ProcessEnvironment process) {
    // A terminal on explicit streams keeps commands from replacing this JVM with exec.
    Terminal terminal = new Terminal(System.out, System.err, process.environment());
    for (String line : ByteStrings.split(ByteStrings.decode(process.readFile(file)), "\n")) {
      if (!line.startsWith("#")) {
        terminal.println("$ " + line);
        terminal.println("status " + Main.run(ByteStrings.words(line), process, terminal));
      }
    }
  }
}
