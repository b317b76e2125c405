package org.graupel.cli;

import org.graupel.cli.host.Host;
import org.graupel.cli.host.RawText;
import org.graupel.cli.host.Terminal;

/**
 * Runs many commands in one JVM, so that the build's AOT cache holds what each of them needs. Some
 * fail on purpose.
 */
final class Training {
  static final String COMMAND = "__train";

  private Training() {}

  /** Runs each line of a file as the words of a command. */
  static void run(String file, Host host) {
    // On streams that are not the process's own, no command replaces this JVM.
    Terminal terminal = new Terminal(System.out, System.err, host.environment());
    for (String line : RawText.split(RawText.decode(host.readFile(file)), "\n")) {
      if (!line.startsWith("#")) {
        terminal.println("$ " + line);
        terminal.println("status " + Main.run(RawText.words(line), host, terminal));
      }
    }
  }
}
