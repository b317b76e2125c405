package org.graupel.api;

import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import org.graupel.store.internal.settings.NixSettings;
import org.jspecify.annotations.Nullable;

/** The settings and experimental features of Nix 2.34, and Graupel's own. */
final class SettingNames {

  static final String EXTRA = "extra-";

  private static final String BOOLEANS =
      """
      abort-on-warn accept-flake-config allow-dirty allow-dirty-locks allow-import-from-derivation
      allow-new-privileges allow-symlinked-store allow-unsafe-native-code-during-evaluation
      always-allow-substitutes auto-allocate-uids auto-optimise-store builders-use-substitutes
      compress-build-log debugger-on-trace debugger-on-warn eval-cache fallback filter-syscalls
      fsync-metadata fsync-store-paths http2 ignore-try impersonate-linux-26 code-cache jit keep-build-log
      offline
      keep-derivations keep-env-derivations keep-failed keep-going keep-outputs
      nix-shell-always-looks-for-shell-nix nix-shell-shebang-arguments-relative-to-script
      preallocate-contents print-missing pure-eval require-drop-supplementary-groups require-sigs
      restrict-eval run-diff-hook sandbox-fallback show-trace substitute sync-before-registering
      trace-function-calls trace-import-from-derivation trace-verbose trust-tarballs-from-git-forges
      use-case-hack use-cgroups use-registries use-sqlite-wal use-xdg-base-directories warn-dirty
      warn-short-path-literals
      """;

  private static final String NUMBERS =
      """
      build-poll-interval connect-timeout cores download-attempts download-buffer-size download-speed
      eval-attrset-update-layer-rhs-threshold eval-cores eval-profiler-frequency gc-reserved-space
      http-connections id-count jit-delay jit-threshold log-lines max-build-log-size max-call-depth max-free
      max-jobs max-silent-time max-substitution-jobs max-unpacked-size min-free min-free-check-interval nar-buffer-size
      narinfo-cache-meta-ttl narinfo-cache-negative-ttl narinfo-cache-positive-ttl
      stalled-download-timeout start-id tarball-ttl timeout warn-large-path-threshold
      """;

  private static final String LISTS =
      """
      access-tokens allowed-impure-host-deps allowed-uris allowed-users build-hook
      experimental-features extra-platforms hashed-mirrors ignored-acls impure-env nix-path
      plugin-files sandbox-paths secret-key-files substituters system-features trusted-public-keys
      trusted-substituters trusted-users
      """;

  private static final String TEXTS =
      """
      bash-prompt bash-prompt-prefix bash-prompt-suffix bubblewrap build-dir build-users-group
      builders commit-lock-file-summary diff-hook eval-profile-file eval-profiler eval-system
      external-builders flake-registry json-log-path lint-absolute-path-literals
      lint-short-path-literals lint-url-literals netrc-file post-build-hook pre-build-hook sandbox
      sandbox-build-dir sandbox-dev-shm-size ssl-cert-file store system upgrade-nix-store-path-url
      user-agent-suffix
      """;

  private static final String FEATURES =
      """
      auto-allocate-uids blake3-hashes ca-derivations cgroups configurable-impure-env
      daemon-trust-override dynamic-derivations external-builders fetch-closure fetch-tree flakes
      git-hashing impure-derivations local-overlay-store mounted-ssh-store nix-command
      parse-toml-timestamps pipe-operators read-only-local-store recursive-nix verified-fetches
      """;

  private static final Map<String, NixConf.Type> TYPES = types();

  private SettingNames() {}

  /** The current names of all settings, in order. */
  static List<String> all() {
    return List.copyOf(new TreeSet<>(TYPES.keySet()));
  }

  static NixConf.@Nullable Type type(String name) {
    return TYPES.get(current(name));
  }

  /** The list that {@code extra-NAME} adds to. */
  static @Nullable String extendedList(String name) {
    String list = name.startsWith(EXTRA) ? current(name.substring(EXTRA.length())) : "";
    return TYPES.get(list) == NixConf.Type.LIST ? list : null;
  }

  static List<String> features() {
    return NixSettings.words(FEATURES);
  }

  /** Maps a deprecated name to its replacement. Other names are returned unchanged. */
  static String current(String name) {
    return switch (name) {
      case "binary-cache-public-keys" -> "trusted-public-keys";
      case "binary-caches" -> "substituters";
      case "binary-caches-parallel-connections" -> "http-connections";
      case "build-chroot-dirs", "build-sandbox-paths" -> "sandbox-paths";
      case "build-compress-log" -> "compress-build-log";
      case "build-cores",
          "build-fallback",
          "build-impersonate-linux-26",
          "build-max-jobs",
          "build-max-silent-time",
          "build-timeout" ->
          name.substring("build-".length());
      case "build-keep-log" -> "keep-build-log";
      case "build-max-log-size" -> "max-build-log-size";
      case "build-use-chroot", "build-use-sandbox" -> "sandbox";
      case "build-use-substitutes" -> "substitute";
      case "commit-lockfile-summary" -> "commit-lock-file-summary";
      case "env-keep-derivations" -> "keep-env-derivations";
      case "gc-keep-derivations" -> "keep-derivations";
      case "gc-keep-outputs" -> "keep-outputs";
      case "substitution-max-jobs" -> "max-substitution-jobs";
      case "trusted-binary-caches" -> "trusted-substituters";
      default -> name;
    };
  }

  private static Map<String, NixConf.Type> types() {
    Map<String, NixConf.Type> types = new HashMap<>(256);
    for (NixConf.Type type : NixConf.Type.values()) {
      String names =
          switch (type) {
            case BOOLEAN -> BOOLEANS;
            case NUMBER -> NUMBERS;
            case LIST -> LISTS;
            case TEXT -> TEXTS;
          };
      for (String name : NixSettings.words(names)) {
        types.put(name, type);
      }
    }
    return Collections.unmodifiableMap(types);
  }
}
