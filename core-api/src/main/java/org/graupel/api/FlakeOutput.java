package org.graupel.api;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.graupel.api.OutputSchema.Content;
import org.jspecify.annotations.Nullable;

/**
 * One node in the tree of a flake's outputs, as {@code nix flake show} prints it. Get the root from
 * {@link Flake#show}. A node is evaluated when it is first asked for more than its path or value,
 * which may throw a {@link NixException}. Thread-safe, until its evaluation is closed.
 */
public final class FlakeOutput {
  /** What to evaluate beyond the default. */
  public enum Option {
    /** The outputs for other systems than the engine's. */
    ALL_SYSTEMS,
    /** The top level of {@code legacyPackages}, which in Nixpkgs is very large. */
    LEGACY_PACKAGES,
    /** The {@code meta.description} of derivations. */
    DESCRIPTIONS
  }

  /** What a node is, judged by its place among the outputs. */
  public enum Kind {
    /** An attribute set with {@linkplain #children children}. */
    SET,
    /** A derivation in {@code packages}, {@code legacyPackages} or {@code formatter}. */
    PACKAGE,
    /** A derivation in {@code devShells}. */
    DEV_SHELL,
    /** A derivation in {@code checks} or {@code hydraJobs}. */
    DERIVATION,
    /** A member of {@code apps}. */
    APP,
    /** A member of {@code templates}. */
    TEMPLATE,
    /** A member of {@code overlays}. */
    OVERLAY,
    /** A member of {@code nixosModules}. */
    NIXOS_MODULE,
    /** A member of {@code nixosConfigurations}. */
    NIXOS_CONFIGURATION,
    /** An output whose meaning Nix does not know, such as {@code lib}. */
    UNKNOWN,
    /** Another value where a derivation belongs. */
    NOT_A_DERIVATION,
    /** Not evaluated without {@link Option#ALL_SYSTEMS}. */
    OMITTED_SYSTEM,
    /** Not evaluated without {@link Option#LEGACY_PACKAGES}. */
    OMITTED_LEGACY,
    /** It needs import from derivation, which the configuration does not allow. */
    OMITTED_IMPORT,
    /** A member of {@code legacyPackages} that fails to evaluate or is no package, as many are. */
    UNAVAILABLE
  }

  private record Facts(Kind kind, Optional<String> name, Optional<String> description) {
    Facts(Kind kind) {
      this(kind, Optional.empty(), Optional.empty());
    }
  }

  private final List<String> path;
  private final Value value;
  private final Set<Option> options;

  /** Two threads may both compute this, and get equal results. */
  private volatile @Nullable Facts facts;

  FlakeOutput(List<String> path, Value value, Set<Option> options) {
    this.path = path;
    this.value = value;
    this.options = options;
  }

  /** The attribute names that lead here from the flake's outputs; empty for the root. */
  public List<String> path() {
    return path;
  }

  /** The lazy value at this place. */
  public Value value() {
    return value;
  }

  /** What this node is. */
  public Kind kind() {
    return facts().kind();
  }

  /** The attribute {@code name}, if this is a derivation. */
  public Optional<String> derivationName() {
    return facts().name();
  }

  /** That of an app or a template, and with {@link Option#DESCRIPTIONS} that of a derivation. */
  public Optional<String> description() {
    return facts().description();
  }

  /** The members of a {@link Kind#SET} by name, without those that hold only empty sets. */
  public List<FlakeOutput> children() {
    if (kind() != Kind.SET) {
      return List.of();
    }
    return value.asMap().entrySet().stream()
        .map(
            member ->
                new FlakeOutput(
                    OutputSchema.child(path, member.getKey()), member.getValue(), options))
        .filter(child -> !isEmpty(child.value, child.path))
        .toList();
  }

  /** Its attribute path. */
  @Override
  public String toString() {
    return String.join(".", path);
  }

  private Facts facts() {
    Facts known = facts;
    if (known == null) {
      known = path.isEmpty() ? set() : tolerantlyClassified();
      facts = known;
    }
    return known;
  }

  private Facts tolerantlyClassified() {
    OutputSchema schema = OutputSchema.of(path.getFirst());
    try {
      return classified(schema);
    } catch (NixException.Evaluation | NixException.Thrown | NixException.Denied e) {
      if (e instanceof NixException.Denied
          && String.valueOf(e.getMessage()).contains("'allow-import-from-derivation'")) {
        return new Facts(Kind.OMITTED_IMPORT);
      } else if (schema.content() == Content.LEGACY) {
        return new Facts(Kind.UNAVAILABLE);
      }
      throw e;
    }
  }

  private Facts classified(OutputSchema schema) {
    if (path.size() <= schema.depth() && schema.content() != Content.BUNDLER) {
      return set();
    }
    return switch (schema.content()) {
      case PACKAGE -> forSystem(Kind.PACKAGE, false);
      case SHELL -> forSystem(Kind.DEV_SHELL, false);
      case CHECK -> forSystem(Kind.DERIVATION, false);
      case LEGACY ->
          options.contains(Option.LEGACY_PACKAGES)
              ? forSystem(Kind.PACKAGE, true)
              : new Facts(Kind.OMITTED_LEGACY);
      case JOBS -> value.hasType("derivation") ? derivation(Kind.DERIVATION) : set();
      case APP -> {
        if (!value.hasType("app")) {
          throw NixException.evaluation("'" + this + "' is not an app definition");
        }
        yield new Facts(Kind.APP, Optional.empty(), metaDescription());
      }
      case TEMPLATE ->
          new Facts(
              Kind.TEMPLATE, Optional.empty(), Optional.of(value.get("description").asString()));
      case OVERLAY -> new Facts(Kind.OVERLAY);
      case MODULE -> new Facts(Kind.NIXOS_MODULE);
      case CONFIGURATION -> new Facts(Kind.NIXOS_CONFIGURATION);
      case BUNDLER, FOREIGN, UNKNOWN -> new Facts(Kind.UNKNOWN);
    };
  }

  private Facts forSystem(Kind kind, boolean legacy) {
    if (!path.get(1).equals(value.evaluation().engine().system())
        && !options.contains(Option.ALL_SYSTEMS)) {
      return new Facts(Kind.OMITTED_SYSTEM);
    } else if (value.hasType("derivation")) {
      return derivation(kind);
    } else if (!legacy) {
      return new Facts(Kind.NOT_A_DERIVATION);
    }
    return path.size() == 2 ? set() : new Facts(Kind.UNAVAILABLE);
  }

  /** Fails unless the value is an attribute set. */
  private Facts set() {
    var _ = value.find("type");
    return new Facts(Kind.SET);
  }

  private Facts derivation(Kind kind) {
    return new Facts(
        kind,
        Optional.of(value.get("name").asString()),
        options.contains(Option.DESCRIPTIONS) ? metaDescription() : Optional.empty());
  }

  private Optional<String> metaDescription() {
    return value.find("meta").flatMap(meta -> meta.find("description")).map(Value::asString);
  }

  /**
   * Whether a node holds only empty sets. Flake frameworks define one for every system and kind of
   * output.
   */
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
              .allMatch(each -> isEmpty(each.getValue(), OutputSchema.child(path, each.getKey())));
    } catch (NixException.Evaluation | NixException.Thrown | NixException.Denied e) {
      return false;
    }
  }
}
