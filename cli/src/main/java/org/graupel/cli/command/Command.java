package org.graupel.cli.command;

import java.util.List;
import org.graupel.cli.args.Usage;
import org.graupel.cli.process.ProcessEnvironment;

/** One command. Its class is loaded only when it is the one to run. */
public interface Command {
  Usage usage();

  /** Lets a command rewrite its command line before it is parsed. */
  default List<String> words(List<String> given, ProcessEnvironment process) {
    return given;
  }

  /** Returns on success, and throws on failure. */
  void run(Invocation invocation) throws InterruptedException;
}
