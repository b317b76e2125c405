package org.graupel.store.remote.daemon;

import java.io.IOException;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import org.graupel.store.StoreContext;
import org.graupel.store.internal.protocol.ProtocolWriter;
import org.graupel.store.internal.protocol.WorkerOp;
import org.graupel.store.internal.settings.NixSettings;

/** Tells a daemon the client's settings. Thread-safe. */
final class DaemonOptions {
  /** The settings that any user may set. The daemon filters the substituters itself. */
  private static final Set<String> UNRESTRICTED =
      Set.of("timeout", "connect-timeout", "substituters");

  /** What changes results or safety on the daemon's side, and only a trusted user may set. */
  private static final Set<String> RESTRICTED =
      Set.of(
          "builders",
          "extra-platforms",
          "filter-syscalls",
          "keep-derivations",
          "keep-outputs",
          "post-build-hook",
          "require-sigs",
          "sandbox",
          "sandbox-paths",
          "secret-key-files",
          "system-features",
          "trusted-public-keys");

  /** What a daemon substitutes from unless it is told otherwise. */
  private static final String DEFAULT_SUBSTITUTER = "https://cache.nixos.org/";

  /** Settings that only concern the client, or hold secrets. */
  private static final Set<String> NEVER_SENT =
      Set.of("store", "access-tokens", "experimental-features", "plugin-files", "nix-path");

  /** The daemon's levels of verbosity: errors only, and the usual one. */
  private static final int ERRORS = 0;

  private static final int INFO = 3;

  private final StoreContext context;
  private final Set<String> reported = ConcurrentHashMap.newKeySet();

  DaemonOptions(StoreContext context) {
    this.context = context;
  }

  /** The settings to send beside those that have fields of their own. */
  Map<String, String> overrides(NixSettings settings, boolean trusted) {
    Map<String, String> overrides = new TreeMap<>();
    for (Map.Entry<String, String> setting : settings.values().entrySet()) {
      String name = setting.getKey().replaceFirst("^extra-(?!platforms$)", "");
      boolean isAddition = !name.equals(setting.getKey());
      boolean extendsDefault = isAddition && !settings.values().containsKey(name);
      String value =
          isAddition || settings.values().containsKey("extra-" + name)
              ? String.join(" ", settings.words(name, ""))
              : setting.getValue();
      if (trusted) {
        if (!NEVER_SENT.contains(name)) {
          overrides.put(extendsDefault ? setting.getKey() : name, value);
        }
      } else if (UNRESTRICTED.contains(name) || (name.equals("builders") && value.isEmpty())) {
        // From an untrusted user, the daemon accepts 'substituters' but not 'extra-substituters'.
        overrides.put(name, extendsDefault ? DEFAULT_SUBSTITUTER + " " + value : value);
      } else if (RESTRICTED.contains(name) && reported.add(name)) {
        context
            .warnings()
            .accept(
                "ignoring the client-specified setting '"
                    + name
                    + "': the daemon takes it only from a trusted user");
      }
    }
    return overrides;
  }

  void send(DaemonConnection connection, NixSettings settings) throws IOException {
    long jobs =
        settings.text("max-jobs", "").equals("auto")
            ? Runtime.getRuntime().availableProcessors()
            : settings.number("max-jobs", 1);
    Map<String, String> overrides = overrides(settings, connection.isTrusted());
    ProtocolWriter out = connection.ask(WorkerOp.SET_OPTIONS);
    out.flag(settings.flag("keep-failed", false)).flag(settings.flag("keep-going", false));
    out.flag(settings.flag("fallback", false)).number(INFO).number(jobs);
    out.number(settings.number("max-silent-time", 0));
    // The verbosity of build logs, between obsolete fields.
    out.flag(true).number(ERRORS).number(0).number(0);
    out.number(settings.number("cores", 0)).flag(settings.flag("substitute", true));
    out.number(overrides.size());
    for (Map.Entry<String, String> setting : overrides.entrySet()) {
      out.text(setting.getKey()).text(setting.getValue());
    }
    connection.await();
  }
}
