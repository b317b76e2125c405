package org.graupel.cli.context;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.graupel.api.Flake;
import org.graupel.api.Value;
import org.graupel.cli.process.CommandException;
import org.graupel.cli.process.Suggestions;

/** The output that {@code FLAKE#ATTRIBUTE} stands for, and the path at which it was found. */
public record FlakeOutput(String path, Value value) {
  private static final Pattern NAME = Pattern.compile("(?:[^.\"]++|\"[^\"]*+\")++");

  /** What a command looks for before it looks among the packages. */
  public enum Kind {
    PACKAGE("packages", "defaultPackage"),
    APP("apps", "defaultApp"),
    SHELL("devShells", "devShell");

    private final String set;
    private final String olderDefault;

    Kind(String set, String olderDefault) {
      this.set = set;
      this.olderDefault = olderDefault;
    }
  }

  /** The flake of an installable. */
  public static String reference(String installable) {
    return installable.split("#", 2)[0];
  }

  public static FlakeOutput find(Flake flake, String installable, Kind kind, String system) {
    List<String> paths = candidates(fragment(installable), kind, system);
    Value outputs = flake.outputs();
    String hint = "";
    for (String path : paths) {
      Value value = outputs;
      for (String name : names(path)) {
        Value set = value;
        value = set.kind() == Value.Kind.SET ? set.find(name).orElse(null) : null;
        if (value == null) {
          if (hint.isEmpty() && set.kind() == Value.Kind.SET && installable.endsWith(name)) {
            hint = Suggestions.hint(name, set.asMap().keySet());
          }
          break;
        }
      }
      if (value != null) {
        return new FlakeOutput(path, value);
      }
    }
    String others = String.join("', '", paths.subList(0, paths.size() - 1));
    throw new CommandException(
        "flake '%s' does not provide attribute %s'%s'%s"
            .formatted(
                flake, others.isEmpty() ? "" : "'" + others + "' or ", paths.getLast(), hint));
  }

  public boolean isApp() {
    return path.startsWith("apps.") || path.startsWith("defaultApp.");
  }

  private static String fragment(String installable) {
    String text =
        installable.substring(Math.min(installable.length(), reference(installable).length() + 1));
    try {
      return URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
    } catch (IllegalArgumentException e) {
      throw new CommandException("invalid percent escape in '" + installable + "'", e);
    }
  }

  private static List<String> candidates(String fragment, Kind kind, String system) {
    if (fragment.startsWith(".")) {
      return List.of(fragment.substring(1));
    }
    List<String> paths = new ArrayList<>();
    for (Kind each : kind == Kind.PACKAGE ? List.of(kind) : List.of(kind, Kind.PACKAGE)) {
      paths.add(each.set + "." + system + "." + (fragment.isEmpty() ? "default" : fragment));
      if (fragment.isEmpty()) {
        paths.add(each.olderDefault + "." + system);
      }
    }
    if (!fragment.isEmpty()) {
      paths.add("legacyPackages." + system + "." + fragment);
      paths.add(fragment);
    }
    return paths;
  }

  private static List<String> names(String path) {
    if (path.chars().filter(c -> c == '"').count() % 2 != 0) {
      throw new CommandException("missing closing quote in selection path '" + path + "'");
    }
    return NAME.matcher(path).results().map(name -> name.group().replace("\"", "")).toList();
  }

  public static boolean hasType(Value value, String type) {
    return value.kind() == Value.Kind.SET
        && value
            .find("type")
            .filter(found -> found.kind() == Value.Kind.STRING && found.asString().equals(type))
            .isPresent();
  }
}
