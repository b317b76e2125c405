package org.graupel.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Suggestions;
import org.graupel.store.DerivedPath;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.jspecify.annotations.Nullable;

/**
 * What an argument of {@code nix build} stands for: {@code FLAKE#ATTRIBUTE}, an attribute of a
 * value, or a store path. Each may end in {@code ^out,dev} or {@code ^*} to choose outputs. Start
 * at {@link Evaluation#installable(String)}. Thread-safe, until its evaluation is closed.
 *
 * {@snippet :
 * nix.realise(evaluation.installable("./app#server^out,man").derivedPaths()).get();
 * }
 */
public final class Installable {
  /**
   * Where in a flake an attribute is looked for first. For an app or a shell, the packages are
   * searched next.
   */
  public enum Kind {
    /** In {@code packages}, as for {@code nix build}. */
    PACKAGE("packages", "defaultPackage"),
    /** In {@code apps}, as for {@code nix run}. */
    APP("apps", "defaultApp"),
    /** In {@code devShells}, as for {@code nix develop}. */
    SHELL("devShells", "devShell"),
    /** In {@code bundlers}, as for {@code nix bundle --bundler}. */
    BUNDLER("bundlers", "defaultBundler"),
    /** In {@code templates}, as for {@code nix flake init}. */
    TEMPLATE("templates", "defaultTemplate");

    private final String set;
    private final String legacyDefault;

    Kind(String set, String legacyDefault) {
      this.set = set;
      this.legacyDefault = legacyDefault;
    }
  }

  private sealed interface Target {}

  private record Stored(StorePath path) implements Target {}

  private record InFlake(Value value) implements Target {}

  private record InValue(Value value, Map<String, ?> arguments) implements Target {}

  private static final Pattern NAME = Pattern.compile("(?:[^.\"]++|\"[^\"]*+\")++");

  private final String text;
  private final String attributePath;
  private final Target target;

  private Installable(String text, String attributePath, Target target) {
    this.text = text;
    this.attributePath = attributePath;
    this.target = target;
  }

  /** The flake that an installable names: the text before its {@code #} and {@code ^}. */
  public static String flakeReference(String text) {
    return withoutOutputs(text).split("#", 2)[0];
  }

  /**
   * Finds an attribute in a flake that you have fetched, and perhaps locked. The text before {@code
   * #} is ignored. No attribute means {@code default}, and a leading dot skips the usual prefixes.
   *
   * @throws NixException if the flake lacks the attribute, or the way to it does not evaluate
   */
  public static Installable inFlake(Flake flake, String text, Kind kind) {
    String installable = withoutOutputs(text);
    List<String> paths =
        candidates(fragment(installable), kind, flake.evaluation().engine().system());
    Value outputs = flake.outputs();
    String hint = null;
    for (String path : paths) {
      Value value = outputs;
      for (String name : names(path)) {
        Value set = value;
        value = set.kind() == Value.Kind.SET ? set.find(name).orElse(null) : null;
        if (value == null) {
          if (hint == null && set.kind() == Value.Kind.SET && installable.endsWith(name)) {
            hint = Suggestions.didYouMean(name, set.asMap().keySet());
          }
          break;
        }
      }
      if (value != null) {
        return new Installable(text, path, new InFlake(value));
      }
    }
    String others = String.join("', '", paths.subList(0, paths.size() - 1));
    throw NixException.of(
        NixError.evaluation(
                "flake '%s' does not provide attribute %s'%s'"
                    .formatted(
                        flake, others.isEmpty() ? "" : "'" + others + "' or ", paths.getLast()))
            .hint(hint));
  }

  /**
   * Finds an attribute path in a value, as with {@code --file} or {@code --expr}. The path {@code
   * .} is the value itself.
   *
   * @param arguments for the functions on the way, as {@code --arg} gives them
   * @throws NixException if the attribute is missing, or the way to it does not evaluate
   */
  public static Installable inValue(Value root, String text, Map<String, ?> arguments) {
    String path = withoutOutputs(text);
    return new Installable(
        text,
        path,
        new InValue(
            root.select(path.equals(".") ? "" : path, arguments), new HashMap<>(arguments)));
  }

  /**
   * The store path that a text names, directly or by links such as {@code ./result}, if it does. A
   * text without a slash never does: {@code result} is a name in the flake registry.
   *
   * @throws StoreException if the store cannot be asked, or the text is no file name
   */
  public static Optional<Installable> inStore(Store store, String text, Path workingDirectory) {
    String name = text.split("\\^", 2)[0];
    if (!name.contains("/") || name.contains("#")) {
      return Optional.empty();
    }
    return Stores.followLinks(store, ProcessPaths.resolve(workingDirectory, name))
        .map(path -> new Installable(text, "", new Stored(path)));
  }

  /**
   * Where the value was found, such as {@code packages.x86_64-linux.default}; empty for a store
   * path.
   */
  public String attributePath() {
    return attributePath;
  }

  /** The value, which is empty for a store path. If it is a function, it has not been called. */
  public Optional<Value> value() {
    // This runs in every command, and a pattern switch is slow to link.
    if (target instanceof InFlake found) {
      return Optional.of(found.value());
    }
    return target instanceof InValue found ? Optional.of(found.value()) : Optional.empty();
  }

  /**
   * Writes the derivations to the store, and returns what to {@linkplain Graupel#realise realise}.
   * An attribute of a value may stand for several {@linkplain Value#packages packages}. A string or
   * path stands for its one store path.
   *
   * @throws NixException if the value does not evaluate, or is nothing that can be built
   * @throws IllegalArgumentException if no output follows the {@code ^}
   */
  public List<DerivedPath> derivedPaths() {
    Set<String> outputs = outputs();
    if (target instanceof Stored(StorePath path)) {
      return List.of(
          outputs == null ? new DerivedPath.Opaque(path) : new DerivedPath.Built(path, outputs));
    }
    Value value = value().orElseThrow();
    if (value.kind() == Value.Kind.STRING || value.kind() == Value.Kind.PATH) {
      return List.of(onlyStorePath(value));
    }
    return target instanceof InValue found
        ? requests(value.packages(found.arguments()), outputs)
        : List.of(request(value, outputs));
  }

  /** The text that it was made from. */
  @Override
  public String toString() {
    return text;
  }

  /** Makes one request for each derivation, with the outputs of all packages that share it. */
  private static List<DerivedPath> requests(
      List<NixPackage> packages, @Nullable Set<String> outputs) {
    Map<StorePath, DerivedPath> requests = new TreeMap<>();
    NixPackage.derivationPaths(packages);
    for (NixPackage found : packages) {
      Set<String> names = new TreeSet<>(outputs == null ? found.outputsToInstall() : outputs);
      if (requests.get(found.derivationPath()) instanceof DerivedPath.Built earlier) {
        names.addAll(earlier.outputs());
      }
      requests.put(found.derivationPath(), found.request(names));
    }
    return List.copyOf(requests.values());
  }

  /** Without {@code meta.outputsToInstall}, a flake's package stands for {@code out} alone. */
  private DerivedPath request(Value value, @Nullable Set<String> outputs) {
    NixPackage found =
        value
            .asPackage()
            .orElseThrow(
                () ->
                    NixException.evaluation(
                        "the output '%s' has to be a derivation or path, and is %s"
                            .formatted(attributePath, value)));
    if (outputs != null) {
      return found.request(outputs);
    }
    Set<String> usual = found.outputsToInstall();
    boolean chooses = value.find("meta").flatMap(meta -> meta.find("outputsToInstall")).isPresent();
    return found.request(!chooses && usual.contains("out") ? Set.of("out") : usual);
  }

  /** The one store path that a string names, or that a path is copied to. */
  private static DerivedPath onlyStorePath(Value value) {
    Evaluation evaluation = value.evaluation();
    Value string = evaluation.expression("value: \"${value}\"").call(value);
    evaluation.run(
        () ->
            evaluation
                .state()
                .storeGateway()
                .onlyElement(Values.string(string.cellIn(evaluation))));
    return string.context().getFirst();
  }

  /** The names after {@code ^}: empty for all outputs, and null if there is no {@code ^}. */
  private @Nullable Set<String> outputs() {
    int mark = text.lastIndexOf('^');
    if (mark < 0) {
      return null;
    }
    String list = text.substring(mark + 1);
    // A store path may name a dynamic output, as in a.drv^out^out.
    String prefix = target instanceof Stored ? text.substring(text.indexOf('^') + 1, mark + 1) : "";
    Set<String> names =
        ProcessPaths.split(list, ",").stream()
            .map(name -> prefix + name)
            .collect(Collectors.toSet());
    if (names.isEmpty()) {
      throw new IllegalArgumentException("'^' must be followed by the names of outputs, or by '*'");
    }
    return names.equals(Set.of("*")) ? Set.of() : names;
  }

  private static String withoutOutputs(String operand) {
    int mark = operand.lastIndexOf('^');
    return mark < 0 ? operand : operand.substring(0, mark);
  }

  private static String fragment(String installable) {
    String text =
        installable.substring(
            Math.min(installable.length(), installable.split("#", 2)[0].length() + 1));
    try {
      return URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
    } catch (IllegalArgumentException e) {
      throw NixException.evaluation("invalid percent escape in '" + installable + "'");
    }
  }

  private static List<String> candidates(String fragment, Kind kind, String system) {
    if (fragment.startsWith(".")) {
      return List.of(fragment.substring(1));
    }
    if (kind == Kind.BUNDLER || kind == Kind.TEMPLATE) {
      String level = kind == Kind.BUNDLER ? "." + system : "";
      return fragment.isEmpty()
          ? List.of(kind.set + level + ".default", kind.legacyDefault + level)
          : List.of(kind.set + level + "." + fragment, fragment);
    }
    List<String> paths = new ArrayList<>();
    for (Kind each : kind == Kind.PACKAGE ? List.of(kind) : List.of(kind, Kind.PACKAGE)) {
      paths.add(each.set + "." + system + "." + (fragment.isEmpty() ? "default" : fragment));
      if (fragment.isEmpty()) {
        paths.add(each.legacyDefault + "." + system);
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
      throw NixException.evaluation("missing closing quote in selection path '" + path + "'");
    }
    return NAME.matcher(path).results().map(name -> name.group().replace("\"", "")).toList();
  }
}
