package org.graupel.cli.flakes;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.graupel.api.NixException;
import org.graupel.api.NixPackage;
import org.graupel.api.Value;
import org.graupel.cli.command.ErrorReporter;
import org.graupel.cli.command.ExitException;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.context.FlakeCommandContext;
import org.graupel.cli.flakes.OutputSchema.Content;
import org.graupel.cli.process.CommandException;
import org.graupel.cli.process.Terminal;
import org.graupel.store.DerivedPath;

/** Holds a flake's outputs to their {@link OutputSchema}. */
final class OutputChecker {
  private static final Pattern TAKES_FINAL = Pattern.compile("<varpat name=\"(_|_?final)\"");

  /** Deeper than any job set, so that one that holds itself ends. */
  private static final int MAX_DEPTH = 256;

  private final FlakeCommandContext flakes;
  private final Invocation invocation;
  private final Terminal terminal;
  private final List<DerivedPath> checks = new ArrayList<>();
  private final Set<String> omittedSystems = new TreeSet<>();
  private boolean failed;

  OutputChecker(FlakeCommandContext flakes) {
    this.flakes = flakes;
    this.invocation = flakes.invocation();
    this.terminal = invocation.terminal();
  }

  void check(Value outputs) {
    outputs
        .asMap()
        .forEach(
            (name, value) -> {
              terminal.log(Terminal.Level.INFO, "checking flake output '" + name + "'...");
              OutputSchema schema = OutputSchema.of(name);
              if (!schema.successor().isEmpty()) {
                terminal.warn(
                    "flake output attribute '%s' is deprecated; use '%s' instead"
                        .formatted(name, schema.successor()));
              } else if (schema.content() == Content.UNKNOWN) {
                terminal.warn("unknown flake output '" + name + "'");
              }
              visit(schema, value, List.of(name));
            });
  }

  /** Builds those checks that no cache has the results of. */
  void build() throws InterruptedException {
    CommandContext context = flakes.context();
    List<DerivedPath> missing = new ArrayList<>();
    context
        .engine()
        .plan(checks)
        .builds()
        .forEach(derivation -> missing.add(new DerivedPath.Built(derivation, Set.of())));
    terminal.log(Terminal.Level.INFO, "running " + missing.size() + " flake checks...");
    context.buildRunner().realise(missing);
  }

  void finish() {
    if (failed) {
      throw new CommandException("some errors were encountered during the evaluation");
    }
    terminal.log(Terminal.Level.INFO, "all checks passed!");
    if (!omittedSystems.isEmpty()) {
      terminal.warn(
          "The check omitted these incompatible systems: "
              + String.join(", ", omittedSystems)
              + "\nUse '--all-systems' to check all.");
    }
  }

  private void visit(OutputSchema schema, Value value, List<String> path) {
    String name = String.join(".", path);
    try {
      if (schema.perSystem() && path.size() == 2 && !isWanted(path.getLast())) {
        omittedSystems.add(path.getLast());
      } else if (path.size() <= schema.depth()
          || (schema.content() == Content.JOBS && !FlakeShowCommand.isDerivation(value))) {
        require(path.size() < MAX_DEPTH, "the job sets are nested without end");
        value.asMap().forEach((key, child) -> visit(schema, child, OutputSchema.child(path, key)));
      } else {
        leaf(schema.content(), value, path, name);
      }
    } catch (NixException.Cancelled e) {
      throw e;
    } catch (NixException | CommandException e) {
      terminal.log(Terminal.Level.ERROR, "while checking '" + name + "':");
      ErrorReporter errors = new ErrorReporter(terminal);
      errors.setDetail(invocation.settings().flag("show-trace", false), false);
      int status = errors.report(e);
      failed = true;
      if (!invocation.settings().flag("keep-going", false)) {
        throw new ExitException(status);
      }
    }
  }

  private boolean isWanted(String system) {
    require(system.contains("-"), "'" + system + "' is not a valid system type");
    return system.equals(flakes.system())
        || invocation.arguments().has(FlakeShowCommand.ALL_SYSTEMS);
  }

  private void leaf(Content content, Value value, List<String> path, String name) {
    switch (content) {
      case PACKAGE, SHELL -> derivation(value, name);
      case CHECK -> {
        NixPackage check = derivation(value, name);
        if (path.get(1).equals(flakes.system())) {
          checks.add(check.request(Set.of()));
        }
      }
      case JOBS -> {
        require(path.size() > 1, "jobset should not be a derivation at top-level");
        derivation(value, name);
      }
      case APP -> app(value, name);
      case TEMPLATE -> template(value, name);
      case OVERLAY -> {
        require(value.kind() == Value.Kind.FUNCTION, "overlay is not a function");
        require(
            TAKES_FINAL.matcher(value.print(Value.Format.XML).toText()).find(),
            "overlay does not take an argument named 'final'");
      }
      case BUNDLER -> require(value.kind() == Value.Kind.FUNCTION, "bundler must be a function");
      case CONFIGURATION ->
          require(
              FlakeShowCommand.isDerivation(value.select("config.system.build.toplevel")),
              "attribute 'config.system.build.toplevel' is not a derivation");
      // These need only evaluate.
      case MODULE, FOREIGN, UNKNOWN -> value.kind();
      case LEGACY -> {}
    }
  }

  private NixPackage derivation(Value value, String name) {
    terminal.log(Terminal.Level.INFO, "checking derivation " + name + "...");
    NixPackage found =
        value
            .asPackage()
            .orElseThrow(
                () -> new CommandException("flake attribute '" + name + "' is not a derivation"));
    terminal.log(
        Terminal.Level.INFO,
        "derivation evaluated to " + flakes.context().print(found.derivationPath()));
    return found;
  }

  private void app(Value value, String name) {
    String app = "app '" + name + "'";
    form(value, app, List.of("type", "program"), "meta");
    value.get("type").asString();
    value.get("program").asString();
    if (value.find("meta").isEmpty()) {
      terminal.warn(app + " lacks attribute 'meta'");
    } else if (value.get("meta").find("description").map(Value::asString).isEmpty()) {
      terminal.warn(app + " lacks attribute 'meta.description'");
    }
  }

  private void template(Value value, String name) {
    String template = "template '" + name + "'";
    form(value, template, List.of("path", "description"), "welcomeText");
    value.get("description").asString();
    require(
        flakes.context().expression("builtins.pathExists").call(value.get("path")).asBoolean(),
        template + " refers to a non-existent path");
  }

  private static void form(Value set, String what, List<String> needed, String optional) {
    Set<String> names = set.asMap().keySet();
    needed.forEach(name -> require(names.contains(name), what + " lacks attribute '" + name + "'"));
    for (String name : names) {
      require(
          needed.contains(name) || name.equals(optional),
          what + " has unsupported attribute '" + name + "'");
    }
  }

  private static void require(boolean condition, String complaint) {
    if (!condition) {
      throw new CommandException(complaint);
    }
  }
}
