package org.graupel.cli.shells;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.graupel.api.Flake;
import org.graupel.api.NixPackage;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.SimpleCommand;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.context.Installables;
import org.graupel.cli.process.ByteStrings;
import org.graupel.store.StorePath;

/** {@code graupel formatter}, and {@code graupel fmt}. */
public final class FormatterCommands {
  private static final Flag OUT_LINK =
      Flag.of("--out-link -o LINK", "Name the link LINK, not 'result'");
  private static final Flag NO_LINK = Flag.of("--no-link", "Make no link");

  private FormatterCommands() {}

  /** The flake's formatter, built. */
  private record Formatter(StorePath path, String program) {
    static Formatter of(Installables installables) throws InterruptedException {
      CommandContext context = installables.context();
      String attribute = "formatter." + context.engine().system();
      NixPackage found = RunCommand.asPackage(installables.value(".#." + attribute), attribute);
      StorePath path =
          context.buildRunner().realise(List.of(found.request())).getFirst().paths().getFirst();
      return new Formatter(path, context.print(path) + "/bin/" + RunCommand.programName(found));
    }
  }

  public static Command run(String name) {
    return new SimpleCommand(
        new Usage(
            "[-- ARGUMENT...]",
            """
            Runs the formatter of the flake that holds the working folder, to reformat your code.
            The formatter finds the flake's folder in PRJ_ROOT.
            """,
            Installables.flakeGroups(
                Usage.Group.of(
                    "Flags",
                    Flag.unsupported("--file --expr"),
                    Flag.unsupported("--json --pretty --no-pretty"))),
            "graupel " + name + " -- --check ."),
        invocation -> {
          ProgramLauncher launcher;
          try (Installables installables = new Installables(invocation, false, List.of("."))) {
            Formatter formatter = Formatter.of(installables);
            Map<String, String> environment = new HashMap<>(invocation.process().environment());
            installables
                .flake(".")
                .flatMap(Flake::folder)
                .ifPresent(folder -> environment.put("PRJ_ROOT", ByteStrings.of(folder)));
            List<String> words = new ArrayList<>(invocation.arguments().operands());
            words.addFirst(formatter.program);
            try (org.graupel.api.Command command =
                installables.context().engine().command(List.of(formatter.path), words)) {
              launcher = ProgramLauncher.begin(invocation, command, environment);
            }
          }
          launcher.finish();
        });
  }

  public static Command build() {
    return new SimpleCommand(
        new Usage(
            "",
            "Builds the formatter of the flake that holds the working folder, and prints its program.",
            Installables.flakeGroups(
                Usage.Group.of("Flags", OUT_LINK, NO_LINK, Flag.unsupported("--file --expr"))),
            "graupel formatter build --no-link"),
        invocation -> {
          Arguments arguments = invocation.arguments();
          arguments.exactly();
          try (Installables installables = new Installables(invocation, false, List.of("."))) {
            Formatter formatter = Formatter.of(installables);
            if (!arguments.last(OUT_LINK, NO_LINK).equals(Optional.of(NO_LINK))) {
              installables
                  .context()
                  .buildRunner()
                  .link(
                      invocation.process().path(arguments.value(OUT_LINK).orElse("result")),
                      formatter.path,
                      arguments.has(OUT_LINK));
            }
            invocation.terminal().println(formatter.program);
          }
        });
  }
}
