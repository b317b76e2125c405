package org.graupel.runtime;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.graupel.store.StoreException;

/** The settings of {@code nix.conf} that builds obey. Immutable. */
public final class BuildSettings {
  private final String system;
  final Set<String> extraPlatforms;
  final Set<String> systemFeatures;
  final int maxJobs;

  /** The value of {@code NIX_BUILD_CORES}. */
  final int cores;

  final boolean keepGoing;

  /** How many lines of its log a failed build reports. */
  final int logLines;

  final List<SandboxPath> sandboxPaths;
  final List<String> allowedImpureHostDeps;
  final Map<String, String> environment;

  /** The program: a path, or a name to find on the {@code PATH}. */
  final String bubblewrap;

  private BuildSettings(Map<String, String> settings, Map<String, String> environment) {
    int processors = Runtime.getRuntime().availableProcessors();
    system = settings.getOrDefault("system", hostSystem());
    extraPlatforms =
        Set.copyOf(
            words(settings, "extra-platforms", system.equals("x86_64-linux") ? "i686-linux" : ""));
    systemFeatures =
        Set.copyOf(words(settings, "system-features", "benchmark big-parallel nixos-test"));
    maxJobs =
        "auto".equals(settings.get("max-jobs")) ? processors : number(settings, "max-jobs", 1);
    int wantedCores = number(settings, "cores", 0);
    cores = wantedCores == 0 ? processors : wantedCores;
    keepGoing = flag(settings, "keep-going");
    logLines = number(settings, "log-lines", 25);
    sandboxPaths = words(settings, "sandbox-paths", "").stream().map(SandboxPath::parse).toList();
    allowedImpureHostDeps =
        List.copyOf(
            words(
                settings, "allowed-impure-host-deps", String.join(" ", BundledLibrary.HOST_DEPS)));
    bubblewrap = settings.getOrDefault("bubblewrap", "bwrap");
    this.environment = Map.copyOf(environment);
  }

  /** Nix's defaults, except that the bundled library may use the host's tools. */
  public static BuildSettings defaults() {
    return of(Map.of(), Map.of());
  }

  /**
   * Reads settings by their names in {@code nix.conf}, and ignores those of others. A list's {@code
   * extra-} setting adds to it.
   *
   * @param environment where {@code impureEnvVars} of fixed outputs are looked up
   * @throws StoreException if a value is malformed
   */
  public static BuildSettings of(Map<String, String> settings, Map<String, String> environment) {
    return new BuildSettings(settings, environment);
  }

  /** The system type of this machine, such as {@code x86_64-linux}. */
  public String system() {
    return system;
  }

  private static List<String> words(Map<String, String> settings, String name, String otherwise) {
    String text =
        settings.getOrDefault(name, otherwise) + " " + settings.getOrDefault("extra-" + name, "");
    return DerivationOptions.words(text);
  }

  private static int number(Map<String, String> settings, String name, int otherwise) {
    String text = settings.get(name);
    if (text != null && !text.matches("[0-9]{1,9}")) {
      throw new StoreException("setting '" + name + "' has invalid value '" + text + "'");
    }
    return text == null ? otherwise : Integer.parseInt(text);
  }

  private static boolean flag(Map<String, String> settings, String name) {
    String text = settings.getOrDefault(name, "false");
    return switch (text) {
      case "true", "yes", "1" -> true;
      case "false", "no", "0" -> false;
      default ->
          throw new StoreException(
              "Boolean setting '" + name + "' has invalid value '" + text + "'");
    };
  }

  private static String hostSystem() {
    String arch = System.getProperty("os.arch");
    String os = System.getProperty("os.name").toLowerCase(Locale.ROOT);
    return (arch.equals("amd64") ? "x86_64" : arch) + "-" + (os.startsWith("mac") ? "darwin" : os);
  }
}
