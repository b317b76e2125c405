package org.graupel.cli.flakes;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.BiConsumer;
import org.graupel.api.FlakeRegistry;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.CommonFlags;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.command.SimpleCommand;
import org.graupel.cli.context.EvalFlags;
import org.graupel.cli.context.FlakeCommandContext;

/** {@code graupel registry}. */
public final class RegistryCommands {
  private static final Flag FILE =
      Flag.of("--registry FILE", "Change this registry, not the user's");

  private RegistryCommands() {}

  private static Command command(
      String operands,
      String description,
      String examples,
      BiConsumer<Invocation, FlakeRegistry> action,
      Flag... flags) {
    Usage usage =
        new Usage(
            operands,
            description,
            List.of(Usage.Group.of("Flags", flags), EvalFlags.GROUP, CommonFlags.GROUP),
            examples);
    return new SimpleCommand(
        usage,
        invocation -> {
          try (FlakeCommandContext flakes = FlakeCommandContext.of(invocation)) {
            action.accept(invocation, flakes.context().evaluation().registry());
          }
        });
  }

  public static Command list() {
    return command(
        "",
        "Lists the entries of all flake registries, in the order in which they are tried.",
        "graupel registry list --offline",
        (invocation, registry) -> {
          invocation.arguments().exactly();
          for (FlakeRegistry.Entry entry : registry.entries()) {
            invocation
                .terminal()
                .println(
                    "%-6s %s %s"
                        .formatted(
                            entry.scope().name().toLowerCase(Locale.ROOT),
                            entry.from(),
                            entry.to()));
          }
        });
  }

  public static Command resolve() {
    return command(
        "FLAKE...",
        "Prints the URL that each name stands for.",
        "graupel registry resolve nixpkgs",
        (invocation, registry) ->
            invocation
                .arguments()
                .operands()
                .forEach(name -> invocation.terminal().println(registry.resolve(name))));
  }

  public static Command add() {
    return command(
        "NAME FLAKE",
        "Makes a name stand for a flake.",
        "graupel registry add tools git+https://example.org/tools",
        (invocation, registry) -> {
          List<String> words = invocation.arguments().exactly("NAME", "FLAKE");
          registry.add(file(invocation, registry), words.getFirst(), words.getLast());
        },
        FILE);
  }

  public static Command pin() {
    return command(
        "NAME [FLAKE]",
        "Makes a name stand for the revision that it, or another flake, has now.",
        "graupel registry pin nixpkgs",
        (invocation, registry) -> {
          Arguments arguments = invocation.arguments();
          List<String> words =
              arguments.operands().size() < 2
                  ? arguments.exactly("NAME")
                  : arguments.exactly("NAME", "FLAKE");
          registry.pin(file(invocation, registry), words.getFirst(), words.getLast());
        },
        FILE);
  }

  public static Command remove() {
    return command(
        "NAME",
        "Removes the entry for a name.",
        "graupel registry remove tools",
        (invocation, registry) ->
            registry.remove(
                file(invocation, registry), invocation.arguments().exactly("NAME").getFirst()),
        FILE);
  }

  private static Path file(Invocation invocation, FlakeRegistry registry) {
    return invocation
        .arguments()
        .value(FILE)
        .map(invocation.process()::path)
        .orElseGet(registry::userFile);
  }
}
