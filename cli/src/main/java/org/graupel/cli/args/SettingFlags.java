package org.graupel.cli.args;

import java.util.List;
import java.util.Set;
import org.graupel.api.NixConf;
import org.graupel.cli.process.ProcessEnvironment;
import org.graupel.cli.process.Terminal;

/** Every setting of {@code nix.conf} is also a flag, which overrides the files. */
public final class SettingFlags {
  /** Unsupported settings that cannot change a result. The library warns of those that could. */
  private static final Set<String> IGNORED =
      Set.of(
          "build-users-group",
          "debugger-on-trace",
          "debugger-on-warn",
          "eval-profile-file",
          "sandbox-fallback",
          "trace-function-calls");

  private SettingFlags() {}

  /** Reads the configuration files, and applies the flags on top. */
  public static NixConf load(
      ProcessEnvironment process, List<SettingEntry> flags, Terminal terminal) {
    NixConf settings = NixConf.read(process.environment(), process.folder(), terminal::warn);
    for (SettingEntry flag : flags) {
      settings = settings.with(flag.name(), flag.value());
      // Files get no such warning, since they may be shared with the real Nix.
      String name = NixConf.describe(flag.name()).map(NixConf.Setting::name).orElse("");
      if (IGNORED.contains(name) && !List.of("", "false", "no", "0").contains(flag.value())) {
        terminal.warn("Graupel does not support the setting '" + name + "', and ignores it");
      }
    }
    return settings;
  }

  /** Whether a setting's flag takes no value, and has a {@code --no-} form. */
  static boolean isSwitch(String name) {
    return NixConf.describe(name)
        .filter(
            setting -> setting.type() == NixConf.Type.BOOLEAN || setting.name().equals("sandbox"))
        .isPresent();
  }
}
