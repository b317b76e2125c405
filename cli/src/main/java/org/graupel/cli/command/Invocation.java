package org.graupel.cli.command;

import java.nio.file.Path;
import org.graupel.api.NixConf;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.process.ProcessEnvironment;
import org.graupel.cli.process.Terminal;

/**
 * Everything that one run of a command works with.
 *
 * @param base where the relative names of Nix files and flakes start: a script's folder, or else
 *     the working folder
 */
public record Invocation(
    Arguments arguments,
    NixConf settings,
    ProcessEnvironment process,
    Terminal terminal,
    Path base) {
  public Invocation(
      Arguments arguments, NixConf settings, ProcessEnvironment process, Terminal terminal) {
    this(arguments, settings, process, terminal, process.folder());
  }

  /** A copy with one more setting, which overrides earlier values. */
  public Invocation with(String name, String value) {
    return with(settings.with(name, value));
  }

  public Invocation with(NixConf other) {
    return new Invocation(arguments, other, process, terminal, base);
  }

  /** A copy with this value for a setting that the user has left alone. */
  public Invocation withDefault(String name, String value) {
    return settings.values().containsKey(name) ? this : with(name, value);
  }
}
