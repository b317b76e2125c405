package org.graupel.cli.command;

import org.graupel.cli.args.Arguments;
import org.graupel.cli.process.ProcessEnvironment;
import org.graupel.cli.process.Terminal;
import org.graupel.cli.settings.SettingEntry;
import org.graupel.cli.settings.Settings;

/** Everything that one run of a command works with. */
public record Invocation(
    Arguments arguments, Settings settings, ProcessEnvironment process, Terminal terminal) {
  /** The same with one more setting, which overrides all others. */
  public Invocation with(String name, String value) {
    return new Invocation(
        arguments, settings.with(new SettingEntry(name, value)), process, terminal);
  }
}
