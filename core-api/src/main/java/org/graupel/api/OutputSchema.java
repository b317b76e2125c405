package org.graupel.api;

import java.util.List;
import java.util.stream.Stream;

/**
 * The conventional structure of one top-level flake output, such as {@code packages}.
 *
 * @param perSystem whether its first level of names are system types
 * @param depth how many levels of attribute sets enclose its content
 * @param successor the output that has replaced it, or empty
 */
record OutputSchema(Content content, boolean perSystem, int depth, String successor) {
  /** What the innermost attributes are. */
  enum Content {
    PACKAGE,
    SHELL,
    CHECK,
    APP,
    BUNDLER,
    OVERLAY,
    MODULE,
    CONFIGURATION,
    TEMPLATE,
    /** Derivations in sets of any depth. */
    JOBS,
    /** A whole package set, in which some attributes fail. */
    LEGACY,
    /** An output that another tool defines, such as {@code homeConfigurations}. */
    FOREIGN,
    UNKNOWN
  }

  static OutputSchema of(String output) {
    return switch (output) {
      case "packages" -> new OutputSchema(Content.PACKAGE, true, 2, "");
      case "devShells" -> new OutputSchema(Content.SHELL, true, 2, "");
      case "checks" -> new OutputSchema(Content.CHECK, true, 2, "");
      case "apps" -> new OutputSchema(Content.APP, true, 2, "");
      case "bundlers" -> new OutputSchema(Content.BUNDLER, true, 2, "");
      case "formatter" -> new OutputSchema(Content.PACKAGE, true, 1, "");
      case "legacyPackages" -> new OutputSchema(Content.LEGACY, true, 1, "");
      case "overlays" -> new OutputSchema(Content.OVERLAY, false, 1, "");
      case "nixosModules" -> new OutputSchema(Content.MODULE, false, 1, "");
      case "nixosConfigurations" -> new OutputSchema(Content.CONFIGURATION, false, 1, "");
      case "templates" -> new OutputSchema(Content.TEMPLATE, false, 1, "");
      case "hydraJobs" -> new OutputSchema(Content.JOBS, false, 0, "");
      case "defaultPackage" -> olderDefault("packages");
      case "devShell" -> olderDefault("devShells");
      case "defaultApp" -> olderDefault("apps");
      case "defaultBundler" -> olderDefault("bundlers");
      case "overlay" -> olderDefault("overlays");
      case "nixosModule" -> olderDefault("nixosModules");
      case "defaultTemplate" -> olderDefault("templates");
      case "lib",
          "darwinConfigurations",
          "darwinModules",
          "flakeModule",
          "flakeModules",
          "herculesCI",
          "homeConfigurations",
          "homeModule",
          "homeModules",
          "nixopsConfigurations" ->
          new OutputSchema(Content.FOREIGN, false, 0, "");
      default -> new OutputSchema(Content.UNKNOWN, false, 0, "");
    };
  }

  private static OutputSchema olderDefault(String output) {
    OutputSchema set = of(output);
    return new OutputSchema(
        set.content,
        set.perSystem,
        set.depth - 1,
        output + (set.perSystem ? ".<system>" : "") + ".default");
  }

  static List<String> child(List<String> path, String name) {
    return Stream.concat(path.stream(), Stream.of(name)).toList();
  }
}
