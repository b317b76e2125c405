package org.graupel.cli.shells;

import java.util.List;
import org.graupel.api.BuildEnvironment;
import org.graupel.api.Installable;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.context.FlakeCommandContext;
import org.graupel.cli.context.Installables;
import org.graupel.cli.context.JsonOutput;
import org.graupel.cli.context.ProfileFlag;
import org.graupel.cli.process.ByteStrings;
import org.graupel.store.DerivedPath;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;

/** {@code graupel print-dev-env}. */
public final class PrintDevEnvCommand implements Command {
  @Override
  public Usage usage() {
    return new Usage(
        "[INSTALLABLE]",
        """
        Builds the inputs of a derivation, and prints Bash that takes on the environment which
        'develop' would give. With a store that is not at /nix/store, its programs run through
        launchers. direnv's 'use flake' calls this command.
        """,
        Installables.groups(
            Usage.Group.of(
                "Flags",
                ProfileFlag.PROFILE,
                JsonOutput.JSON,
                JsonOutput.PRETTY,
                JsonOutput.NO_PRETTY,
                Flag.unsupported("--redirect"))),
        """
        graupel print-dev-env --profile ./shell-profile > environment.sh
        graupel print-dev-env --json .#docs
        """);
  }

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    String operand = FlakeCommandContext.operand(invocation);
    try (Installables installables =
        new Installables(invocation, false, List.of(operand), Installable.Kind.SHELL)) {
      CommandContext context = installables.context();
      StorePath path = DevelopCommand.target(installables, operand);
      context
          .buildRunner()
          .realise(
              path.isDerivation()
                  ? Stores.readDerivation(context.store(), path).inputs()
                  : List.of(new DerivedPath.Opaque(path)));
      BuildEnvironment environment = context.engine().buildEnvironment(path);
      ProfileFlag.set(invocation, context.store(), List.of(environment.path()));
      if (invocation.arguments().has(JsonOutput.JSON)) {
        JsonOutput.print(invocation, environment.toJson());
      } else {
        invocation
            .terminal()
            .write(
                ByteStrings.encode(environment.hostScript(invocation.process().path("outputs"))));
      }
    }
  }
}
