package org.graupel.cli.build;

import java.util.List;
import org.graupel.api.Installable;
import org.graupel.api.NixPackage;
import org.graupel.api.Value;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.context.FlakeCommandContext;
import org.graupel.cli.context.Installables;
import org.graupel.cli.process.CommandException;
import org.graupel.store.StorePath;

/** {@code graupel bundle}. */
public final class BundleCommand implements Command {
  private static final String USUAL_BUNDLER = "github:NixOS/bundlers";
  private static final Flag BUNDLER =
      Flag.of("--bundler FLAKE#NAME", "Take this bundler, not the default of " + USUAL_BUNDLER);
  private static final Flag OUT_LINK =
      Flag.of("--out-link -o LINK", "Name the link LINK, not after the bundle");

  @Override
  public Usage usage() {
    return new Usage(
        "[INSTALLABLE]",
        """
        Passes an app or package to a bundler, a function of a flake that packs it for use without
        the store. Then it builds the result, and links to it.
        """,
        Installables.groups(Usage.Group.of("Flags", BUNDLER, OUT_LINK)),
        "graupel bundle --bundler ./bundlers#toArchive .#server");
  }

  @Override
  public void run(Invocation given) throws InterruptedException {
    Invocation invocation = given.with("extra-experimental-features", "flakes");
    String operand = FlakeCommandContext.operand(invocation);
    String name = invocation.arguments().value(BUNDLER).orElse(USUAL_BUNDLER);
    try (Installables installables =
        new Installables(invocation, false, List.of(operand), Installable.Kind.APP)) {
      CommandContext context = installables.context();
      Value program = installables.called(installables.value(operand));
      NixPackage bundle =
          context
              .evaluation()
              .installable(name, Installable.Kind.BUNDLER)
              .value()
              .flatMap(bundler -> bundler.call(program).asPackage())
              .orElseThrow(
                  () ->
                      new CommandException(
                          "the bundler '" + name + "' does not produce a derivation"));
      StorePath path =
          context.buildRunner().realise(List.of(bundle.request())).getFirst().paths().getFirst();
      context
          .buildRunner()
          .link(
              invocation
                  .process()
                  .path(invocation.arguments().value(OUT_LINK).orElse(bundle.name())),
              path);
    }
  }
}
