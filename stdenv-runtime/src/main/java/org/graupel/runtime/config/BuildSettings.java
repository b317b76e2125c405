package org.graupel.runtime.config;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.graupel.store.JavaBuilder;
import org.graupel.store.Store;
import org.graupel.store.StoreContext;
import org.graupel.store.StoreUri;
import org.graupel.store.internal.settings.NixSettings;

/** The settings of {@code nix.conf} that builds obey. Immutable. */
public final class BuildSettings {
  public static final String CERTIFICATES = "/etc/ssl/certs/ca-certificates.crt";

  /** The values of {@code sandbox}. */
  public enum Confinement {
    ALWAYS,
    RELAXED,
    NEVER
  }

  public static final Path KVM = Path.of("/dev/kvm");

  private final String system;
  public final Set<String> extraPlatforms;
  public final Set<String> systemFeatures;
  public final int maxJobs;

  /** The value of {@code NIX_BUILD_CORES}. */
  public final int cores;

  public final boolean keepGoing;
  public final boolean keepFailed;

  /** Where the folders of failed builds are kept; empty for the temporary folder. */
  public final String keptFolder;

  public final boolean keepLog;

  /** How many lines of its log a failed build reports. */
  public final int logLines;

  // In seconds and bytes. Zero is no limit.
  public final long timeout;
  public final long maxSilentTime;
  public final long maxLogSize;

  public final Confinement sandbox;
  public final boolean filterSyscalls;
  public final List<SandboxPath> sandboxPaths;
  public final List<String> allowedImpureHostDeps;
  public final String certificates;
  public final Map<String, String> environment;
  public final Map<String, JavaBuilder> javaBuilders;

  /** The program: a path, or a name to find on the {@code PATH}. */
  public final String bubblewrap;

  /** Whether there is a substituter to ask. */
  public final boolean substitutes;

  public final boolean alwaysAllowSubstitutes;
  public final boolean fallback;

  /** All settings, including those that are only read when a substituter or builder is opened. */
  public final NixSettings values;

  public final StoreContext context;

  private BuildSettings(StoreContext context, Map<String, JavaBuilder> javaBuilders) {
    NixSettings settings = new NixSettings(context.settings());
    Map<String, String> environment = context.environment();
    this.context = context;
    values = settings;
    substitutes =
        settings.flag("substitute", true) && !settings.words("substituters", "").isEmpty();
    alwaysAllowSubstitutes = settings.flag("always-allow-substitutes", false);
    fallback = settings.flag("fallback", false);
    int processors = Runtime.getRuntime().availableProcessors();
    system = settings.system();
    extraPlatforms =
        Set.copyOf(
            settings.words("extra-platforms", system.equals("x86_64-linux") ? "i686-linux" : ""));
    systemFeatures =
        Set.copyOf(
            settings.words(
                "system-features",
                "benchmark big-parallel nixos-test"
                    + (Files.isReadable(KVM) && Files.isWritable(KVM) ? " kvm" : "")
                    + (settings.hasFeature("ca-derivations") ? " ca-derivations" : "")
                    + (settings.hasFeature("recursive-nix") ? " recursive-nix" : "")));
    maxJobs =
        settings.text("max-jobs", "").equals("auto") ? processors : count(settings, "max-jobs", 1);
    int wantedCores = count(settings, "cores", 0);
    cores = wantedCores == 0 ? processors : wantedCores;
    keepGoing = settings.flag("keep-going", false);
    keepFailed = settings.flag("keep-failed", false);
    keptFolder = settings.text("build-dir", environment.getOrDefault("TMPDIR", ""));
    keepLog = settings.flag("keep-build-log", true);
    logLines = count(settings, "log-lines", 25);
    timeout = settings.number("timeout", 0);
    maxSilentTime = settings.number("max-silent-time", 0);
    maxLogSize = settings.number("max-build-log-size", 0);
    sandbox =
        settings.text("sandbox", "").equals("relaxed")
            ? Confinement.RELAXED
            : settings.flag("sandbox", true) ? Confinement.ALWAYS : Confinement.NEVER;
    filterSyscalls = settings.flag("filter-syscalls", true);
    sandboxPaths = settings.words("sandbox-paths", "").stream().map(SandboxPath::parse).toList();
    allowedImpureHostDeps =
        List.copyOf(
            settings.words(
                "allowed-impure-host-deps", String.join(" ", BundledLibrary.hostPaths())));
    certificates =
        settings.text("ssl-cert-file", environment.getOrDefault("NIX_SSL_CERT_FILE", CERTIFICATES));
    bubblewrap = settings.text("bubblewrap", "bwrap");
    this.environment = Map.copyOf(environment);
    this.javaBuilders = Map.copyOf(javaBuilders);
  }

  /** Nix's defaults, except that the bundled library may use the host's tools. */
  public static BuildSettings defaults() {
    return of(Map.of(), Map.of());
  }

  public static BuildSettings of(Map<String, String> settings, Map<String, String> environment) {
    return of(new NixSettings(settings), environment, Map.of());
  }

  /**
   * Reads settings by their names in {@code nix.conf}, and ignores those of others.
   *
   * @param environment what shells inherit, and where {@code impureEnvVars} are looked up
   * @param javaBuilders by the {@code builder} attribute that asks for each
   * @throws org.graupel.store.StoreException if a value is malformed
   */
  public static BuildSettings of(
      NixSettings settings,
      Map<String, String> environment,
      Map<String, JavaBuilder> javaBuilders) {
    return of(new StoreContext(settings.values(), environment, _ -> {}), javaBuilders);
  }

  /** Like the other factory, with the context's listener for warnings. */
  public static BuildSettings of(StoreContext context, Map<String, JavaBuilder> javaBuilders) {
    return new BuildSettings(context, javaBuilders);
  }

  /** A copy in which these settings replace the old values. */
  public BuildSettings with(Map<String, String> more) {
    return of(
        new StoreContext(values.with(more).values(), environment, context.warnings()),
        javaBuilders);
  }

  /** These settings, with the {@code system-features} of a store's URI if it has any. */
  public BuildSettings forStore(Store store) {
    String features =
        store.uri().contains("system-features=")
            ? StoreUri.parse(store.uri()).parameters().get("system-features")
            : null;
    return features == null ? this : with(Map.of("system-features", features));
  }

  /** The value that a variable of {@code impureEnvVars} gets. */
  public String impureVariable(String name) {
    String value = environment.getOrDefault(name, "");
    for (String entry : values.words("impure-env", "")) {
      values.requireFeature("configurable-impure-env");
      value = entry.startsWith(name + "=") ? entry.substring(name.length() + 1) : value;
    }
    return value;
  }

  public void warn(String message) {
    context.warnings().accept(message);
  }

  /** The URI of a substituter or builder, which has our store directory unless it names its own. */
  public StoreUri peer(String text, Store own) {
    StoreUri uri = StoreUri.parse(text).withEnvironment(environment);
    Map<String, String> parameters = new HashMap<>(uri.parameters());
    if (!uri.directory().equals(own.directory())) {
      parameters.putIfAbsent("store", own.directory().path());
    }
    return new StoreUri(uri.scheme(), uri.location(), parameters);
  }

  /** The system type of this machine, such as {@code x86_64-linux}. */
  public String system() {
    return system;
  }

  private static int count(NixSettings settings, String name, int otherwise) {
    return Math.clamp(settings.number(name, otherwise), 0, Integer.MAX_VALUE);
  }
}
