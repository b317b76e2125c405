package org.graupel.store.internal.settings;

import java.util.List;
import org.graupel.store.StoreContext;
import org.graupel.store.StoreUri;

/**
 * Warns of Nix's settings and store parameters that would change results or safety, and that
 * Graupel does not obey. Each group is checked where it would have taken effect, since a {@code
 * nix.conf} may be shared with Nix and hold much that one command does not need.
 */
public enum UnsupportedSettings {
  EVALUATION(
      "allow-unsafe-native-code-during-evaluation=false plugin-files="
          + " trust-tarballs-from-git-forges=true"),
  LOCAL_STORE("use-case-hack=false keep-env-derivations=false min-free=0"),
  LOCAL_BUILD(
      "allow-new-privileges=false auto-allocate-uids=false build-hook="
          + " impersonate-linux-26=false pre-build-hook="
          + " require-drop-supplementary-groups=false run-diff-hook=false sandbox-build-dir=/build"
          + " sandbox-dev-shm-size=50% use-cgroups=false");

  /** Parameters of any store, and those that only tune Nix's speed. */
  private static final String COMMON_PARAMETERS =
      "store trusted priority want-mass-query path-info-cache-size local-nar-cache"
          + " parallel-compression max-connection-age log-fd";

  /** Each setting, with the value that Graupel behaves as if it had. */
  private final String assumed;

  UnsupportedSettings(String assumed) {
    this.assumed = assumed;
  }

  public void check(StoreContext context) {
    for (String entry : NixSettings.words(assumed)) {
      String name = entry.substring(0, entry.indexOf('='));
      String usual = entry.substring(name.length() + 1);
      String given = context.settings().getOrDefault(name, usual);
      boolean differs =
          (usual.equals("true") || usual.equals("false"))
              ? new NixSettings(context.settings()).flag(name, usual.equals("true"))
                  != usual.equals("true")
              : !given.equals(usual);
      if (differs || !context.settings().getOrDefault("extra-" + name, "").isEmpty()) {
        context
            .warnings()
            .accept("Graupel does not support the setting '" + name + "', and ignores it");
      }
    }
  }

  /** Warns of each parameter of a store's URI that is not among the words of {@code obeyed}. */
  public static void checkParameters(StoreUri uri, StoreContext context, String obeyed) {
    List<String> known = NixSettings.words(COMMON_PARAMETERS + " " + obeyed);
    uri.parameters()
        .forEach(
            (name, value) -> {
              if (!known.contains(name) && !value.equals("false")) {
                context
                    .warnings()
                    .accept(
                        "ignoring the unsupported or unknown setting '%s' of a '%s' store"
                            .formatted(name, uri.scheme()));
              }
            });
  }
}
