package org.graupel.cli.flakes;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.graupel.api.Flake;
import org.graupel.api.NixException;
import org.graupel.api.Value;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.command.TreeNode;
import org.graupel.cli.context.FlakeCommandContext;
import org.graupel.cli.context.FlakeOutput;
import org.graupel.cli.context.Installables;
import org.graupel.cli.context.JsonOutput;
import org.graupel.cli.flakes.OutputSchema.Content;
import org.graupel.cli.process.CommandException;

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
      Map<String, Object> tree =
          new Walk(invocation, flakes.system())
              .children(flake.outputs(), List.of(), flake.metadata().get("url").asString(), "");
      if (invocation.arguments().has(JsonOutput.JSON)) {
        JsonOutput.printData(invocation, flakes.context(), tree);
      }
    }
  }

  /** Refuses import from derivation, unless a setting allows it. */
  static Invocation withoutBuilds(Invocation invocation) {
    String name = "allow-import-from-derivation";
    return invocation.with(name, invocation.settings().text(name, "false"));
  }

  /** Prints the tree as it goes, unless JSON is wanted. Its methods return that JSON. */
  private record Walk(Invocation invocation, String system) {
    Map<String, Object> children(Value set, List<String> path, String line, String margin) {
      Map<String, Value> children = set.asMap();
      print(line);
      List<String> names =
          children.keySet().stream()
              .filter(name -> !isEmpty(set.get(name), OutputSchema.child(path, name)))
              .toList();
      Map<String, Object> json = new TreeMap<>();
      for (String name : names) {
        TreeNode node = new TreeNode(margin, name.equals(names.getLast()));
        json.put(
            name,
            guarded(
                set.get(name),
                OutputSchema.child(path, name),
                node.start() + shown(name),
                node.below()));
      }
      return json;
    }

    private static String shown(String name) {
      return name.matches("[a-zA-Z_][a-zA-Z0-9_'-]*") ? name : '"' + name + '"';
    }

    /** Frameworks define sets for every system and kind, and leave most of them empty. */
    private static boolean isEmpty(Value value, List<String> path) {
      int levels =
          switch (path.getFirst()) {
            case "apps", "checks", "devShells", "legacyPackages", "packages" -> 2;
            case "formatter", "nixosConfigurations", "nixosModules", "overlays" -> 1;
            default -> 0;
          };
      try {
        return path.size() <= levels
            && value.asMap().entrySet().stream()
                .allMatch(
                    each -> isEmpty(each.getValue(), OutputSchema.child(path, each.getKey())));
      } catch (NixException.Evaluation | NixException.Thrown | NixException.Denied e) {
        return false;
      }
    }

    private Map<String, Object> guarded(
        Value value, List<String> path, String line, String margin) {
      try {
        return entry(value, path, line, margin);
      } catch (NixException.Evaluation | NixException.Thrown | NixException.Denied e) {
        if (e instanceof NixException.Denied
            && String.valueOf(e.getMessage()).contains("'allow-import-from-derivation'")) {
          return omitted(path, line, "due to use of import from derivation");
        } else if (OutputSchema.of(path.getFirst()).content() == Content.LEGACY) {
          return Map.of();
        }
        throw e;
      }
    }

    private Map<String, Object> entry(Value value, List<String> path, String line, String margin) {
      OutputSchema schema = OutputSchema.of(path.getFirst());
      if (path.size() <= schema.depth() && schema.content() != Content.BUNDLER) {
        return children(value, path, line, margin);
      }
      return switch (schema.content()) {
        case PACKAGE, SHELL, CHECK, LEGACY ->
            forSystem(schema.content(), value, path, line, margin);
        case JOBS ->
            isDerivation(value)
                ? derivation(value, line, "derivation")
                : children(value, path, line, margin);
        case APP -> app(value, path, line);
        case TEMPLATE -> {
          String description = value.get("description").asString();
          print(line + ": template: " + description);
          yield Map.of("type", "template", "description", description);
        }
        case OVERLAY -> opaque(line, "nixpkgs-overlay", "Nixpkgs overlay");
        case MODULE -> opaque(line, "nixos-module", "NixOS module");
        case CONFIGURATION -> opaque(line, "nixos-configuration", "NixOS configuration");
        case BUNDLER, FOREIGN, UNKNOWN -> opaque(line, "unknown", "unknown");
      };
    }

    private Map<String, Object> forSystem(
        Content content, Value value, List<String> path, String line, String margin) {
      if (content == Content.LEGACY && !invocation.arguments().has(LEGACY)) {
        return omitted(path, line, "(use '--legacy' to show)");
      } else if (!path.get(1).equals(system) && !invocation.arguments().has(ALL_SYSTEMS)) {
        return omitted(path, line, "(use '--all-systems' to show)");
      } else if (isDerivation(value)) {
        return derivation(
            value,
            line,
            switch (content) {
              case SHELL -> "development environment";
              case CHECK -> "derivation";
              default -> "package";
            });
      } else if (content != Content.LEGACY) {
        invocation.terminal().warn(String.join(".", path) + " is not a derivation");
      } else if (path.size() == 2) {
        return children(value, path, line, margin);
      }
      return Map.of();
    }

    private Map<String, Object> derivation(Value value, String line, String role) {
      String name = value.get("name").asString();
      print(line + ": " + role + " '" + name + "'");
      return wantsJson()
          ? Map.of("type", "derivation", "name", name, "description", description(value).orElse(""))
          : Map.of();
    }

    private Map<String, Object> app(Value value, List<String> path, String line) {
      if (!FlakeOutput.hasType(value, "app")) {
        throw new CommandException("'" + String.join(".", path) + "' is not an app definition");
      }
      Optional<String> description = description(value);
      print(line + ": app: " + description.orElse("no description"));
      return description.isEmpty()
          ? Map.of("type", "app")
          : Map.of("type", "app", "description", description.get());
    }

    private Map<String, Object> opaque(String line, String type, String phrase) {
      print(line + ": " + phrase);
      return Map.of("type", type);
    }

    private Map<String, Object> omitted(List<String> path, String line, String reason) {
      print(line + " omitted " + reason);
      if (wantsJson()) {
        invocation.terminal().warn(String.join(".", path) + " omitted " + reason);
      }
      return Map.of();
    }

    private static Optional<String> description(Value value) {
      return value.find("meta").flatMap(meta -> meta.find("description")).map(Value::asString);
    }

    private boolean wantsJson() {
      return invocation.arguments().has(JsonOutput.JSON);
    }

    private void print(String line) {
      if (!wantsJson()) {
        invocation.terminal().println(line);
      }
    }
  }

  static boolean isDerivation(Value value) {
    return FlakeOutput.hasType(value, "derivation");
  }
}
