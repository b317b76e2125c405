package org.graupel.cli.command;

import org.graupel.api.NixConf;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.process.ProcessEnvironment;
import org.graupel.cli.process.Terminal;

/** Everything that one run of a command works with. */
public record Invocation(
    Arguments arguments, NixConf settings, ProcessEnvironment process, Terminal terminal) {
  /** A copy with one more setting, which overrides earlier values. */
  public Invocation with(String name, String value) {
    return with(settings.with(name, value));
  }

  public Invocation with(NixConf other) {
    return new Invocation(arguments, other, process, terminal);
  }

  /** A copy with this value for a setting that the user has left alone. */
  public Invocation withDefault(String name, String value) {
    return settings.values().containsKey(name) ? this : with(name, value);
  }
}
