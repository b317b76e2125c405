package org.graupel.store.remote;

import java.io.IOException;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.graupel.store.internal.SettingValues;

/** Tells a daemon the client's settings. */
final class DaemonOptions {
  /** What any user may set. The daemon itself sifts the substituters. */
  private static final Set<String> HARMLESS = Set.of("timeout", "connect-timeout", "substituters");

  /** What concerns the client alone, or is secret. */
  private static final Set<String> KEPT_BACK =
      Set.of("store", "access-tokens", "experimental-features", "plugin-files", "nix-path");

  /** The daemon's levels of verbosity: errors only, and the usual one. */
  private static final int ERRORS = 0;

  private static final int INFO = 3;

  private DaemonOptions() {}

  static void send(Connection connection, SettingValues settings) throws IOException {
    long jobs =
        settings.text("max-jobs", "").equals("auto")
            ? Runtime.getRuntime().availableProcessors()
            : settings.number("max-jobs", 1);
    Map<String, String> overrides = new TreeMap<>(settings.values());
    overrides
        .entrySet()
        .removeIf(
            setting ->
                connection.isTrusted()
                    ? KEPT_BACK.contains(setting.getKey().replaceFirst("^extra-", ""))
                    : !HARMLESS.contains(setting.getKey())
                        && !setting.equals(Map.entry("builders", "")));
    Encoder out = connection.ask(Operation.SET_OPTIONS);
    out.flag(settings.flag("keep-failed", false)).flag(settings.flag("keep-going", false));
    out.flag(settings.flag("fallback", false)).number(INFO).number(jobs);
    out.number(settings.number("max-silent-time", 0));
    // Obsolete fields stand around the level at which builders are heard.
    out.flag(true).number(ERRORS).number(0).number(0);
    out.number(settings.number("cores", 0)).flag(settings.flag("substitute", true));
    out.number(overrides.size());
    for (Map.Entry<String, String> setting : overrides.entrySet()) {
      out.text(setting.getKey()).text(setting.getValue());
    }
    connection.await();
  }
}
