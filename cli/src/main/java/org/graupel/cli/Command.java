package org.graupel.cli;

import org.graupel.cli.flags.Usage;

/** One command. Its class is loaded only when it is the one to run. */
interface Command {
  Usage usage();

  /** Returns on success, and throws on failure. */
  void run(Invocation invocation) throws InterruptedException;
}
