package org.graupel.api;

import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.graupel.store.Bytes;
import org.graupel.store.internal.settings.NixSettings;
import org.graupel.store.internal.util.PathCodec;

/** The lookup paths that Nix's commands take from their environment. */
final class NixPathVariable {
  private static final Set<String> SCHEMES =
      Set.of("http", "https", "file", "channel", "git", "s3", "ssh");

  private NixPathVariable() {}

  /** Splits at colons, except those after a scheme and before a port. */
  static List<String> split(String variable) {
    List<String> entries = new ArrayList<>();
    for (int start = 0, end; start < variable.length(); start = end + 1) {
      end = colon(variable, start);
      String scheme = variable.substring(Math.max(start, variable.lastIndexOf('=', end) + 1), end);
      if (scheme.equals("channel")
          || scheme.equals("flake")
          || scheme.equals("builtin")
          || (SCHEMES.contains(scheme) && variable.startsWith("://", end))) {
        int authority = end;
        end = colon(variable, end + 1);
        // Nix would end the URL at its port, and leave two entries that mean nothing.
        boolean inAuthority = variable.substring(authority, end).matches("://[^/]+");
        if (inAuthority && variable.substring(end).matches("(?s):[0-9]+/.*")) {
          end = colon(variable, end + 1);
        }
      }
      if (end > start) {
        entries.add(variable.substring(start, end));
      }
    }
    return entries;
  }

  private static int colon(String text, int from) {
    int found = text.indexOf(':', from);
    return found < 0 ? text.length() : found;
  }

  /** The lookup path entries for the user's and root's channels, if their directories exist. */
  static List<String> channels(Map<String, String> environment, NixSettings settings) {
    String home = environment.getOrDefault("HOME", System.getProperty("user.home"));
    String state = environment.getOrDefault("XDG_STATE_HOME", home + "/.local/state");
    String own =
        settings.flag("use-xdg-base-directories", false)
            ? state + "/nix/defexpr"
            : home + "/.nix-defexpr";
    String roots =
        environment.getOrDefault("NIX_STATE_DIR", "/nix/var/nix")
            + "/profiles/per-user/root/channels";
    List<String> entries = new ArrayList<>();
    addIfThere(entries, "", own + "/channels");
    addIfThere(entries, "nixpkgs=", roots + "/nixpkgs");
    addIfThere(entries, "", roots);
    return entries;
  }

  private static void addIfThere(List<String> entries, String prefix, String path) {
    if (Files.exists(PathCodec.toPath(FileSystems.getDefault(), Bytes.utf8(path)))) {
      entries.add(prefix + path);
    }
  }
}
