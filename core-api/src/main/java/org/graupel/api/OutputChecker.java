package org.graupel.api;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.graupel.api.OutputSchema.Content;
import org.graupel.lang.runtime.NixType;
import org.graupel.store.DerivedPath;

/** Checks a flake's outputs against their {@link OutputSchema}. */
final class OutputChecker {
  private static final Pattern TAKES_FINAL = Pattern.compile("<varpat name=\"(_|_?final)\"");

  /** Stops the recursion into a job set that contains itself. No real one is this deep. */
  private static final int MAX_DEPTH = 256;

  private final Evaluation evaluation;
  private final boolean allSystems;
  private final FlakeCheck.Listener listener;
  private final List<FlakeCheck.Failure> failures = new ArrayList<>();
  private final List<DerivedPath> checks = new ArrayList<>();
  private final Set<String> omittedSystems = new TreeSet<>();

  OutputChecker(Evaluation evaluation, boolean allSystems, FlakeCheck.Listener listener) {
    this.evaluation = evaluation;
    this.allSystems = allSystems;
    this.listener = listener;
  }

  FlakeCheck check(Value outputs) {
    outputs
        .asMap()
        .forEach(
            (name, value) -> {
              listener.checkingOutput(name);
              OutputSchema schema = OutputSchema.of(name);
              if (!schema.successor().isEmpty()) {
                warn(
                    "flake output attribute '%s' is deprecated; use '%s' instead"
                        .formatted(name, schema.successor()));
              } else if (schema.content() == Content.UNKNOWN) {
                warn("unknown flake output '" + name + "'");
              }
              visit(schema, value, List.of(name));
            });
    return new FlakeCheck(evaluation.engine(), failures, checks, omittedSystems);
  }

  private void visit(OutputSchema schema, Value value, List<String> path) {
    String name = String.join(".", path);
    try {
      if (schema.perSystem() && path.size() == 2 && !isWanted(path.getLast())) {
        omittedSystems.add(path.getLast());
      } else if (path.size() <= schema.depth()
          || (schema.content() == Content.JOBS && !value.hasType("derivation"))) {
        require(path.size() < MAX_DEPTH, "the job sets are nested without end");
        value.asMap().forEach((key, child) -> visit(schema, child, OutputSchema.child(path, key)));
      } else {
        leaf(schema.content(), value, path, name);
      }
    } catch (NixException.Cancelled e) {
      throw e;
    } catch (NixException e) {
      failures.add(new FlakeCheck.Failure(name, e));
      listener.failed(failures.getLast());
    }
  }

  private boolean isWanted(String system) {
    require(system.contains("-"), "'" + system + "' is not a valid system type");
    return system.equals(evaluation.engine().system()) || allSystems;
  }

  private void leaf(Content content, Value value, List<String> path, String name) {
    switch (content) {
      case PACKAGE, SHELL -> derivation(value, name);
      case CHECK -> {
        NixPackage check = derivation(value, name);
        if (path.get(1).equals(evaluation.engine().system())) {
          checks.add(check.request(Set.of()));
        }
      }
      case JOBS -> {
        require(path.size() > 1, "'hydraJobs' must be a set of jobs, and is itself a derivation");
        derivation(value, name);
      }
      case APP -> app(value, name);
      case TEMPLATE -> template(value, name);
      case OVERLAY -> {
        require(
            value.kind() == Value.Kind.FUNCTION,
            "overlay is not a function, but " + NixType.phrase(value.forced()) + " instead");
        require(
            TAKES_FINAL.matcher(value.print(Value.Format.XML).toText()).find(),
            "an overlay's first argument must be named 'final'");
      }
      case BUNDLER -> require(value.kind() == Value.Kind.FUNCTION, "bundler must be a function");
      case CONFIGURATION ->
          require(
              value.select("config.system.build.toplevel").hasType("derivation"),
              "attribute 'config.system.build.toplevel' is not a derivation");
      // These have no fixed form, and only have to evaluate.
      case MODULE, FOREIGN, UNKNOWN -> value.kind();
      case LEGACY -> {}
    }
  }

  private NixPackage derivation(Value value, String name) {
    listener.checkingDerivation(name);
    NixPackage found =
        value
            .asPackage()
            .orElseThrow(
                () ->
                    NixException.evaluation("flake attribute '" + name + "' is not a derivation"));
    listener.evaluated(name, found.derivationPath());
    return found;
  }

  private void app(Value value, String name) {
    String app = "app '" + name + "'";
    requireAttributes(value, app, List.of("type", "program"), "meta");
    value.get("type").asString();
    value.get("program").asString();
    if (value.find("meta").isEmpty()) {
      warn(app + " lacks attribute 'meta'");
    } else if (value.get("meta").find("description").map(Value::asString).isEmpty()) {
      warn(app + " lacks attribute 'meta.description'");
    }
  }

  private void template(Value value, String name) {
    String template = "template '" + name + "'";
    requireAttributes(value, template, List.of("path", "description"), "welcomeText");
    value.get("description").asString();
    require(
        evaluation.expression("builtins.pathExists").call(value.get("path")).asBoolean(),
        template + " has a 'path' that does not exist");
  }

  private static void requireAttributes(
      Value set, String what, List<String> needed, String optional) {
    Set<String> names = set.asMap().keySet();
    needed.forEach(name -> require(names.contains(name), what + " lacks attribute '" + name + "'"));
    for (String name : names) {
      require(
          needed.contains(name) || name.equals(optional),
          what + " has unsupported attribute '" + name + "'");
    }
  }

  private static void require(boolean condition, String message) {
    if (!condition) {
      throw NixException.evaluation(message);
    }
  }

  private void warn(String message) {
    evaluation.engine().configuration().listener().accept(new Event.Warning(message));
  }
}
