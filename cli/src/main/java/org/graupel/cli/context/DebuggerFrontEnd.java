package org.graupel.cli.context;

import java.util.function.Consumer;
import org.graupel.api.Suspension;
import org.graupel.cli.command.Invocation;

/**
 * What {@code --debugger} opens. It is found as a service, since the REPL itself uses this package.
 */
public interface DebuggerFrontEnd {
  Consumer<Suspension> open(Invocation invocation, CommandContext context);
}
