package org.graupel.api;

import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import org.graupel.runtime.config.BuildSettings;
import org.graupel.store.StoreContext;
import org.graupel.store.internal.settings.NixSettings;

/** The value that each setting has until something assigns to it. */
final class SettingDefaults {
  /** The Booleans that start as true. */
  private static final String ON =
      """
      allow-dirty allow-import-from-derivation code-cache compress-build-log eval-cache
      filter-syscalls fsync-metadata http2 jit keep-build-log keep-derivations
      nix-shell-always-looks-for-shell-nix nix-shell-shebang-arguments-relative-to-script
      print-missing require-sigs substitute trust-tarballs-from-git-forges use-registries
      use-sqlite-wal warn-dirty
      """;

  /** The numbers that do not start as zero, and the lists and texts that do not start empty. */
  private static final String VALUES =
      """
      allowed-users=* bubblewrap=bwrap connect-timeout=15 download-attempts=5 eval-cores=1
      eval-profile-file=nix.profile eval-profiler=disabled eval-profiler-frequency=1000
      http-connections=25 jit-delay=10 jit-threshold=20000 lint-absolute-path-literals=ignore
      lint-short-path-literals=ignore lint-url-literals=ignore log-lines=25 max-call-depth=10000
      max-free=9223372036854775807 max-jobs=1 max-substitution-jobs=16
      max-unpacked-size=17179869184 min-free-check-interval=5 narinfo-cache-meta-ttl=604800
      narinfo-cache-negative-ttl=3600 narinfo-cache-positive-ttl=2592000 sandbox=true
      sandbox-build-dir=/build sandbox-dev-shm-size=50% stalled-download-timeout=300 store=auto
      tarball-ttl=3600 trusted-users=root
      """;

  private SettingDefaults() {}

  /** All settings, with those of the context in place of the defaults. */
  static Map<String, String> under(StoreContext context) {
    Map<String, String> all = new TreeMap<>();
    for (String name : SettingNames.all()) {
      NixConf.Type type = SettingNames.type(name);
      all.put(
          name, type == NixConf.Type.BOOLEAN ? "false" : type == NixConf.Type.NUMBER ? "0" : "");
    }
    NixSettings.words(ON).forEach(name -> all.put(name, "true"));
    for (String entry : NixSettings.words(VALUES)) {
      int equals = entry.indexOf('=');
      all.put(entry.substring(0, equals), entry.substring(equals + 1));
    }
    NixSettings given = new NixSettings(context.settings());
    all.replaceAll(
        (name, usual) ->
            SettingNames.type(name) == NixConf.Type.LIST
                ? String.join(" ", given.words(name, usual))
                : given.text(name, usual));
    BuildSettings builds = BuildSettings.of(context, Map.of());
    all.put("system", builds.system());
    all.put("extra-platforms", sorted(builds.extraPlatforms));
    all.put("system-features", sorted(builds.systemFeatures));
    all.put("allowed-impure-host-deps", sorted(builds.allowedImpureHostDeps));
    all.put("ssl-cert-file", builds.certificates);
    all.put("max-jobs", Integer.toString(builds.maxJobs));
    List<String> features = given.words("experimental-features", "");
    if (features.contains("flakes")) {
      features.add("fetch-tree");
    }
    all.put("experimental-features", sorted(features));
    return Collections.unmodifiableMap(all);
  }

  private static String sorted(Collection<String> words) {
    return String.join(" ", new TreeSet<>(words));
  }
}
