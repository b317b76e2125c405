package org.graupel.api;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.graupel.store.StoreException;
import org.graupel.store.internal.settings.NixSettings;

/**
 * The settings in a user's {@code nix.conf} files and {@code NIX_CONFIG}, checked and in one
 * spelling. An engine reads none of these unless you pass them to {@link
 * Configuration.Builder#settings}. Immutable and thread-safe.
 *
 * {@snippet :
 * NixConf conf = NixConf.read(System.getenv(), Path.of(""), System.err::println);
 * Configuration configuration =
 *     Configuration.commandLine(System.getenv()).toBuilder().settings(conf).build();
 * }
 */
public final class NixConf {
  /** The kind of value that a setting takes. */
  public enum Type {
    /** {@code true} or {@code false}. */
    BOOLEAN,
    /** A whole number that is not negative. It may end in K, M, G or T. */
    NUMBER,
    /** Words between white space. {@code extra-NAME} adds to them. */
    LIST,
    /** Any other text. */
    TEXT
  }

  /** A setting that Nix 2.34 or Graupel knows, under its current name. Immutable. */
  public record Setting(String name, Type type) {}

  private static final String FEATURES = "experimental-features";

  /** The settings that Nix takes from a flake without asking the user. */
  private static final Set<String> ALWAYS_TRUSTED =
      Set.of(
          "bash-prompt",
          "bash-prompt-prefix",
          "bash-prompt-suffix",
          "commit-lock-file-summary",
          "commit-lockfile-summary",
          "flake-registry");

  // Both collections are changed only before the instance is handed out.
  private final Map<String, String> values = new TreeMap<>();
  private final Set<String> systemWide = new HashSet<>();
  private final Consumer<String> warnings;

  private NixConf(Consumer<String> warnings) {
    this.warnings = requireNonNull(warnings);
  }

  /**
   * Reads {@code NIX_REMOTE}, the system's file, the user's files and {@code NIX_CONFIG}, in that
   * order; a later value wins. Files that are missing or unreadable are skipped.
   *
   * @param environment says where the files are: {@code NIX_CONF_DIR}, {@code NIX_USER_CONF_FILES},
   *     the XDG variables and {@code HOME}, whose default is the JVM's {@code user.home}
   * @param workingDirectory the base of relative names, whose file system holds the files
   * @param warnings is told of unknown and untrusted settings, now and by the {@code with} methods
   * @throws StoreException naming the file and line, if a line or a value is malformed or an
   *     included file is missing
   */
  public static NixConf read(
      Map<String, String> environment, Path workingDirectory, Consumer<String> warnings) {
    ProcessPaths process = new ProcessPaths(environment, workingDirectory.toAbsolutePath());
    NixConf conf = new NixConf(warnings);
    if (!process.variable("NIX_REMOTE").isEmpty()) {
      conf.values.put("store", process.variable("NIX_REMOTE"));
    }
    for (NixConfReader.Line line : NixConfReader.read(process)) {
      try {
        String key = conf.assign(line.name(), line.value());
        if (line.systemWide()) {
          conf.systemWide.add(key);
        }
      } catch (StoreException e) {
        throw new StoreException(line.place() + ": " + e.getMessage(), e);
      }
    }
    if (environment.containsKey("NIX_PATH")) {
      // The variable overrides the files, and the engine reads it when the setting is absent.
      conf.values.remove("nix-path");
      conf.values.remove(SettingNames.EXTRA + "nix-path");
    }
    return conf;
  }

  /** The user's files that {@link #read} looks for, the one that wins first. */
  public static List<Path> userFiles(Map<String, String> environment, Path workingDirectory) {
    return List.copyOf(
        NixConfReader.userFiles(new ProcessPaths(environment, workingDirectory.toAbsolutePath())));
  }

  /** The current names of all known settings, sorted. */
  public static List<String> names() {
    return SettingNames.all();
  }

  /**
   * The setting that a name assigns to. Old names count, and so does {@code extra-} before a list.
   */
  public static Optional<Setting> describe(String name) {
    String list = SettingNames.extendedList(name);
    String current = list == null ? SettingNames.current(name) : list;
    Type type = SettingNames.type(current);
    return type == null ? Optional.empty() : Optional.of(new Setting(current, type));
  }

  /**
   * A copy with one more assignment, as {@code --option} makes it. An unknown name is a warning.
   *
   * @throws StoreException if the value does not fit the setting
   */
  public NixConf with(String name, String value) {
    NixConf copy = new NixConf(warnings);
    copy.values.putAll(values);
    copy.systemWide.addAll(systemWide);
    copy.assign(name, value);
    return copy;
  }

  /**
   * Adds the trusted settings of a flake's {@code nixConfig}, and warns of the others. All are
   * trusted if {@code accept-flake-config} is on. Otherwise only the {@code bash-prompt} settings,
   * {@code commit-lock-file-summary} and {@code flake-registry} are, as in Nix. Note that an engine
   * reads the file or URL in {@code flake-registry} without a grant.
   *
   * @return a copy for opening a new engine, or this very object if there is nothing to add
   * @throws NixException if the {@code nixConfig} is malformed
   * @throws StoreException if a trusted value does not fit its setting
   */
  public NixConf withSettingsOf(Flake flake) {
    NixConf result = this;
    for (Map.Entry<String, String> setting : flake.settings().entrySet()) {
      if (ALWAYS_TRUSTED.contains(setting.getKey()) || flag("accept-flake-config", false)) {
        result = result.with(setting.getKey(), setting.getValue());
      } else {
        warnings.accept(
            "ignoring untrusted flake configuration setting '"
                + setting.getKey()
                + "'.\nPass '--accept-flake-config' to trust it");
      }
    }
    return result;
  }

  /**
   * All assigned settings by their current names. Additions to a list that still has its default
   * value stay under {@code extra-NAME}.
   */
  public Map<String, String> values() {
    return Collections.unmodifiableMap(values);
  }

  /** The value under a key of {@link #values}, or the given default. */
  public String text(String name, String otherwise) {
    return values.getOrDefault(name, otherwise);
  }

  /** The same for a Boolean setting. */
  public boolean flag(String name, boolean otherwise) {
    String value = values.get(name);
    return value == null ? otherwise : value.equals("true");
  }

  /** Whether a value comes from the system's file alone, which a local daemon has read too. */
  public boolean isSystemWide(String name) {
    return systemWide.contains(name);
  }

  /** Leaves the values out, since they may hold access tokens. */
  @Override
  public String toString() {
    return "NixConf" + values.keySet();
  }

  /** Returns the key of {@link #values} that has changed. */
  private String assign(String given, String value) {
    String name = SettingNames.current(given);
    Type type = SettingNames.type(name);
    String list = SettingNames.extendedList(name);
    if (type != null) {
      values.put(name, checked(name, type, value));
      values.remove(SettingNames.EXTRA + name);
    } else if (list != null) {
      name = values.containsKey(list) || list.equals(FEATURES) ? list : SettingNames.EXTRA + list;
      values.put(name, (text(name, "") + " " + checked(list, Type.LIST, value)).trim());
    } else {
      String hint =
          name.startsWith(NixConfReader.BYTE_ORDER_MARK)
              ? "; " + NixConfReader.remedy(name)
              : Typos.hint(name, names());
      warnings.accept("unknown setting '" + name + "'" + hint);
    }
    systemWide.remove(name);
    return name;
  }

  private String checked(String name, Type type, String value) {
    if (!name.equals(FEATURES)) {
      return SettingValidator.normalise(name, type, value);
    }
    List<String> known = SettingNames.features();
    List<String> enabled = new ArrayList<>();
    for (String feature : NixSettings.words(value)) {
      if (known.contains(feature)) {
        enabled.add(feature);
      } else if (feature.equals("no-url-literals")) {
        warnings.accept(
            "experimental feature 'no-url-literals' has been stabilized and renamed; use 'lint-url-literals = fatal' setting instead");
      } else {
        warnings.accept(
            "unknown experimental feature '" + feature + "'" + Typos.hint(feature, known));
      }
    }
    return String.join(" ", enabled);
  }
}
