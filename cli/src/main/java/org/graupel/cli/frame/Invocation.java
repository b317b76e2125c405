package org.graupel.cli.frame;

import org.graupel.cli.flags.Arguments;
import org.graupel.cli.host.Host;
import org.graupel.cli.host.Terminal;
import org.graupel.cli.settings.Assignment;
import org.graupel.cli.settings.Settings;

/** Everything that one run of a command works with. */
public record Invocation(Arguments arguments, Settings settings, Host host, Terminal terminal) {
  /** The same with one more setting, which overrides all others. */
  public Invocation with(String name, String value) {
    return new Invocation(arguments, settings.with(new Assignment(name, value)), host, terminal);
  }
}
