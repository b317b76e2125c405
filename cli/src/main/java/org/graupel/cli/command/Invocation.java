package org.graupel.cli.command;

import org.graupel.api.NixConf;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.process.ProcessEnvironment;
import org.graupel.cli.process.Terminal;

/** Everything that one run of a command works with. */
public record Invocation(
    Arguments arguments, NixConf settings, ProcessEnvironment process, Terminal terminal) {
  /** The same with one more setting, which overrides all others. */
  public Invocation with(String name, String value) {
    return with(settings.with(name, value));
  }

  public Invocation with(NixConf other) {
    return new Invocation(arguments, other, process, terminal);
  }
}
