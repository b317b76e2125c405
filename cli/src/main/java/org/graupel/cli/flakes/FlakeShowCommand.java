package org.graupel.cli.flakes;

import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.graupel.api.Flake;
import org.graupel.api.FlakeOutput;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.command.TreeNode;
import org.graupel.cli.context.FlakeCommandContext;
import org.graupel.cli.context.Installables;
import org.graupel.cli.context.JsonOutput;
import org.graupel.cli.process.Terminal;

/** {@code graupel flake show}. */
public final class FlakeShowCommand implements Command {
  static final Flag ALL_SYSTEMS =
      Flag.of("--all-systems", "Take the outputs for other systems too");

  private static final Flag LEGACY = Flag.of("--legacy", "Show what is in legacyPackages");

  @Override
  public Usage usage() {
    return new Usage(
        "[FLAKE]",
        "Shows the outputs of a flake as a tree. It builds nothing.",
        Installables.flakeGroups(
            Usage.Group.of(
                "Flags",
                ALL_SYSTEMS,
                LEGACY,
                JsonOutput.JSON,
                JsonOutput.PRETTY,
                JsonOutput.NO_PRETTY)),
        """
        graupel flake show
        graupel flake show ../tools --all-systems --json
        """);
  }

  @Override
  public void run(Invocation invocation) {
    String reference = FlakeCommandContext.operand(invocation);
    try (FlakeCommandContext flakes =
        FlakeCommandContext.of(withoutBuilds(invocation), reference)) {
      Flake flake = flakes.locked(reference);
      Set<FlakeOutput.Option> options = EnumSet.noneOf(FlakeOutput.Option.class);
      if (invocation.arguments().has(ALL_SYSTEMS)) {
        options.add(FlakeOutput.Option.ALL_SYSTEMS);
      }
      if (invocation.arguments().has(LEGACY)) {
        options.add(FlakeOutput.Option.LEGACY_PACKAGES);
      }
      if (invocation.arguments().has(JsonOutput.JSON)) {
        options.add(FlakeOutput.Option.DESCRIPTIONS);
        JsonOutput.printData(
            invocation, flakes.context(), json(invocation.terminal(), flake.show(options)));
      } else {
        printTree(
            invocation.terminal(), flake.show(options), flake.metadata().get("url").asString(), "");
      }
    }
  }

  /** Refuses import from derivation, unless a setting allows it. */
  static Invocation withoutBuilds(Invocation invocation) {
    String name = "allow-import-from-derivation";
    return invocation.with(name, invocation.settings().text(name, "false"));
  }

  /**
   * Prints a node and then its children, so that lines appear while the rest is still evaluated.
   */
  private static void printTree(Terminal terminal, FlakeOutput output, String line, String margin) {
    String name = " '" + output.derivationName().orElse("") + "'";
    Optional<String> omission = omission(output);
    String label =
        switch (output.kind()) {
          case SET -> "";
          case PACKAGE -> ": package" + name;
          case DEV_SHELL -> ": development environment" + name;
          case DERIVATION -> ": derivation" + name;
          case APP -> ": app: " + output.description().orElse("no description");
          case TEMPLATE -> ": template: " + output.description().orElseThrow();
          case OVERLAY -> ": Nixpkgs overlay";
          case NIXOS_MODULE -> ": NixOS module";
          case NIXOS_CONFIGURATION -> ": NixOS configuration";
          case UNKNOWN -> ": unknown";
          case OMITTED_SYSTEM, OMITTED_LEGACY, OMITTED_IMPORT -> omission.orElseThrow();
          case NOT_A_DERIVATION, UNAVAILABLE -> null;
        };
    if (label != null) {
      terminal.println(line + label);
    } else {
      omission.ifPresent(reason -> terminal.warn(output + reason));
    }
    List<FlakeOutput> children = output.children();
    for (FlakeOutput child : children) {
      TreeNode node = new TreeNode(margin, child.equals(children.getLast()));
      printTree(terminal, child, node.start() + quoted(child.path().getLast()), node.below());
    }
  }

  private static Map<String, Object> json(Terminal terminal, FlakeOutput output) {
    omission(output).ifPresent(reason -> terminal.warn(output + reason));
    Map<String, Object> json = new TreeMap<>();
    output.description().ifPresent(text -> json.put("description", text));
    switch (output.kind()) {
      case SET ->
          output
              .children()
              .forEach(child -> json.put(child.path().getLast(), json(terminal, child)));
      case PACKAGE, DEV_SHELL, DERIVATION -> {
        json.put("type", "derivation");
        json.put("name", output.derivationName().orElseThrow());
        json.putIfAbsent("description", "");
      }
      case APP -> json.put("type", "app");
      case TEMPLATE -> json.put("type", "template");
      case OVERLAY -> json.put("type", "nixpkgs-overlay");
      case NIXOS_MODULE -> json.put("type", "nixos-module");
      case NIXOS_CONFIGURATION -> json.put("type", "nixos-configuration");
      case UNKNOWN -> json.put("type", "unknown");
      case OMITTED_SYSTEM, OMITTED_LEGACY, OMITTED_IMPORT, NOT_A_DERIVATION, UNAVAILABLE -> {}
    }
    return json;
  }

  /** Why a node is left out, as the words that follow its name. */
  private static Optional<String> omission(FlakeOutput output) {
    return Optional.ofNullable(
        switch (output.kind()) {
          case OMITTED_SYSTEM -> " omitted (use '--all-systems' to show)";
          case OMITTED_LEGACY -> " omitted (use '--legacy' to show)";
          case OMITTED_IMPORT -> " omitted due to use of import from derivation";
          case NOT_A_DERIVATION -> " is not a derivation";
          default -> null;
        });
  }

  private static String quoted(String name) {
    return name.matches("[a-zA-Z_][a-zA-Z0-9_'-]*") ? name : '"' + name + '"';
  }
}
