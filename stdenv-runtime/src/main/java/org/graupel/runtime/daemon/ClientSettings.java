package org.graupel.runtime.daemon;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.graupel.store.internal.settings.NixSettings;

/** Decides which of a client's settings a server obeys. */
final class ClientSettings {
  /** What concerns only the client's own builds, and grants nothing. */
  private static final Set<String> UNRESTRICTED =
      Set.of(
          "build-poll-interval",
          "connect-timeout",
          "cores",
          "fallback",
          "keep-failed",
          "keep-going",
          "substitute");

  /** Limits that any client may tighten. Zero is no limit. */
  private static final Set<String> LIMITS =
      Set.of("max-build-log-size", "max-silent-time", "timeout");

  /** What not even a trusted client may change. */
  private static final Set<String> IGNORED =
      Set.of(
          "experimental-features",
          "extra-experimental-features",
          "plugin-files",
          "ssh-auth-sock",
          "store");

  private ClientSettings() {}

  /** The settings that a client starts with. */
  static NixSettings initial(NixSettings own, boolean trusted) {
    // The default shows the host's tools to the bundled library, and so to any derivation that
    // asks.
    return trusted || own.values().containsKey("allowed-impure-host-deps")
        ? own
        : own.with(
            Map.of("allowed-impure-host-deps", own.text("extra-allowed-impure-host-deps", "")));
  }

  static NixSettings apply(
      NixSettings own, Map<String, String> wanted, boolean trusted, Consumer<String> warnings) {
    Map<String, String> taken = new HashMap<>();
    wanted.forEach(
        (name, value) -> {
          if (IGNORED.contains(name)) {
            return;
          }
          if (trusted
              || UNRESTRICTED.contains(name)
              || (name.equals("builders") && value.isEmpty())) {
            taken.put(name, value);
          } else if (LIMITS.contains(name)) {
            long limit = new NixSettings(Map.of(name, value)).number(name, 0);
            if (limit != 0 && (own.number(name, 0) == 0 || limit < own.number(name, 0))) {
              taken.put(name, value);
            }
          } else if (name.equals("max-jobs")) {
            taken.put(
                name,
                Long.toString(
                    Math.min(jobs(new NixSettings(wanted)), Math.max(jobs(own), processors()))));
          } else if (name.equals("substituters")) {
            taken.put(name, trustedAmong(value, own, warnings));
          } else {
            warnings.accept(
                "ignoring the client-specified setting '"
                    + name
                    + "': it is restricted, and you are not a trusted user");
          }
        });
    return initial(own, trusted).with(taken);
  }

  private static long jobs(NixSettings settings) {
    return settings.text("max-jobs", "").equals("auto")
        ? processors()
        : settings.number("max-jobs", 1);
  }

  private static int processors() {
    return Runtime.getRuntime().availableProcessors();
  }

  private static String trustedAmong(String wanted, NixSettings own, Consumer<String> warnings) {
    List<String> known = new ArrayList<>(own.words("substituters", ""));
    known.addAll(own.words("trusted-substituters", ""));
    List<String> taken = new ArrayList<>();
    for (String uri : NixSettings.words(wanted)) {
      known.stream()
          .filter(each -> each.equals(uri) || each.equals(uri + "/"))
          .findFirst()
          .ifPresentOrElse(
              taken::add,
              () ->
                  warnings.accept(
                      "ignoring untrusted substituter '" + uri + "': you are not a trusted user"));
    }
    return String.join(" ", taken);
  }
}
