package org.graupel.cli.settings;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.CommandException;
import org.graupel.cli.process.ProcessEnvironment;
import org.graupel.cli.process.Suggestions;
import org.graupel.cli.process.Terminal;

/** The settings of one command: those of files, then variables, then flags. */
public final class Settings {
  private static final String FEATURES = "experimental-features";

  /**
   * Settings that nothing here acts on, but that leave results as they are. The library warns of
   * those that would not.
   */
  private static final String NOT_OBEYED =
      """
      auto-optimise-store build-users-group debugger-on-trace debugger-on-warn eval-profile-file
      json-log-path sandbox-fallback trace-function-calls
      """;

  /** The names whose values come from the system's {@code nix.conf} alone. */
  private final Set<String> fromSystem = new HashSet<>();

  private final Map<String, String> values = new TreeMap<>();
  private final Terminal terminal;

  private Settings(Terminal terminal) {
    this.terminal = terminal;
  }

  public static Settings load(
      ProcessEnvironment process, List<SettingEntry> flags, Terminal terminal) {
    Settings settings = new Settings(terminal);
    if (!process.variable("NIX_REMOTE").isEmpty()) {
      settings.values.put("store", process.variable("NIX_REMOTE"));
    }
    for (ConfigFiles.Line line : ConfigFiles.read(process)) {
      try {
        String name = settings.assign(line.assignment());
        if (line.systemWide()) {
          settings.fromSystem.add(name);
        }
      } catch (CommandException e) {
        throw new CommandException(line.place() + ": " + e.getMessage(), e);
      }
    }
    if (process.environment().containsKey("NIX_PATH")) {
      // The engine reads the variable, which beats the files and loses to the flags.
      settings.values.remove("nix-path");
      settings.values.remove(SettingNames.EXTRA + "nix-path");
    }
    for (SettingEntry flag : flags) {
      settings.assign(flag);
      settings.warnIfNotObeyed(flag);
    }
    return settings;
  }

  /**
   * All that were given, by their current names and with checked values. Additions to a list that
   * still has its default stay under {@code extra-NAME}.
   */
  public Map<String, String> values() {
    return Collections.unmodifiableMap(values);
  }

  /** Whether a setting comes from the system's file, which a daemon has read too. */
  public boolean isSystemWide(String name) {
    return fromSystem.contains(name);
  }

  /** A copy with one more assignment. */
  public Settings with(SettingEntry assignment) {
    Settings copy = new Settings(terminal);
    copy.values.putAll(values);
    copy.fromSystem.addAll(fromSystem);
    copy.assign(assignment);
    return copy;
  }

  public String text(String name, String otherwise) {
    return values.getOrDefault(name, otherwise);
  }

  public boolean flag(String name, boolean otherwise) {
    String value = values.get(name);
    return value == null ? otherwise : value.equals("true");
  }

  /** Files get no such warning, since they may be meant for the real Nix as well. */
  private void warnIfNotObeyed(SettingEntry flag) {
    String list = SettingNames.extendedList(flag.name());
    String name = list == null ? SettingNames.current(flag.name()) : list;
    boolean off = List.of("", "false", "no", "0").contains(flag.value());
    if (!off && ByteStrings.words(NOT_OBEYED).contains(name)) {
      terminal.warn("Graupel does not support the setting '" + name + "', and ignores it");
    }
  }

  /** Returns the key that has changed. */
  private String assign(SettingEntry assignment) {
    String name = SettingNames.current(assignment.name());
    SettingNames.Type type = SettingNames.type(name);
    String list = SettingNames.extendedList(name);
    if (type != null) {
      values.put(name, checked(name, type, assignment.value()));
      values.remove(SettingNames.EXTRA + name);
    } else if (list != null) {
      String key =
          values.containsKey(list) || list.equals(FEATURES) ? list : SettingNames.EXTRA + list;
      String more = checked(list, SettingNames.Type.LIST, assignment.value());
      values.put(key, (text(key, "") + " " + more).trim());
      name = key;
    } else {
      String hint =
          name.startsWith(ConfigFiles.BYTE_ORDER_MARK)
              ? "; " + ConfigFiles.remedy(name)
              : Suggestions.hint(name, SettingNames.all());
      terminal.warn("unknown setting '" + name + "'" + hint);
    }
    fromSystem.remove(name);
    return name;
  }

  private String checked(String name, SettingNames.Type type, String value) {
    if (!name.equals(FEATURES)) {
      return SettingValidator.normalise(name, type, value);
    }
    List<String> known = SettingNames.features();
    List<String> enabled = new ArrayList<>();
    for (String feature : ByteStrings.words(value)) {
      if (known.contains(feature)) {
        enabled.add(feature);
      } else {
        terminal.warn(
            "unknown experimental feature '" + feature + "'" + Suggestions.hint(feature, known));
      }
    }
    return String.join(" ", enabled);
  }
}
