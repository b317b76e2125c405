package org.graupel.cli.flakes;

import java.nio.file.Path;
import java.util.Map;
import org.graupel.api.Flake;
import org.graupel.api.FlakeTemplate;
import org.graupel.api.Installable;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.FlakeCommandContext;
import org.graupel.cli.context.Installables;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.CommandException;
import org.graupel.cli.process.Terminal;

/** {@code graupel flake init}, and {@code graupel flake new}. */
public record FlakeInitCommand(boolean takesFolder) implements Command {
  private static final Flag TEMPLATE =
      Flag.of("--template -t FLAKE#NAME", "Take this template, not the default of 'templates'");

  @Override
  public Usage usage() {
    return new Usage(
        takesFolder ? "FOLDER" : "",
        "Copies a flake's template into "
            + (takesFolder ? "a" : "the working")
            + " folder. It overwrites no file.",
        Installables.flakeGroups(Usage.Group.of("Flags", TEMPLATE)),
        takesFolder
            ? "graupel flake new server --template templates#rust"
            : "graupel flake init --template templates#rust");
  }

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    Arguments arguments = invocation.arguments();
    Path folder =
        invocation
            .process()
            .path(String.join("", takesFolder ? arguments.exactly("FOLDER") : arguments.exactly()));
    String name = arguments.value(TEMPLATE).orElse("templates");
    Terminal terminal = invocation.terminal();
    try (FlakeCommandContext flakes = FlakeCommandContext.of(invocation)) {
      Flake flake = flakes.fetch(Installable.flakeReference(name));
      FlakeTemplate template =
          FlakeTemplate.of(
              Installable.inFlake(flake, name, Installable.Kind.TEMPLATE).value().orElseThrow());
      Map<Path, FlakeTemplate.Outcome> outcomes = template.copyTo(folder);
      outcomes.forEach(
          (path, outcome) -> {
            String file = '"' + ByteStrings.of(path) + '"';
            switch (outcome) {
              case WRITTEN -> terminal.log(Terminal.Level.NOTICE, "wrote: " + file);
              case IDENTICAL ->
                  terminal.log(Terminal.Level.NOTICE, "skipping identical file: " + file);
              case CONFLICT ->
                  terminal.log(Terminal.Level.ERROR, "refusing to overwrite existing file " + file);
            }
          });
      template
          .welcomeText()
          .ifPresent(text -> terminal.log(Terminal.Level.NOTICE, "\n" + text.stripTrailing()));
      if (outcomes.containsValue(FlakeTemplate.Outcome.CONFLICT)) {
        throw new CommandException(
            "some files differ from the template's; merge them with those in '"
                + ByteStrings.of(template.files())
                + "'");
      }
    }
  }
}
