package org.graupel.fetchers.git;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.eclipse.jgit.errors.ConfigInvalidException;
import org.eclipse.jgit.lib.Config;
import org.graupel.store.Bytes;
import org.graupel.store.internal.util.PathCodec;
import org.jspecify.annotations.Nullable;

/**
 * Reads the configuration that libgit2 would see for a repository. JGit's own view has the JVM's
 * home in place of the engine's, and lacks conditional includes.
 */
record GitConfigFiles(Path gitFolder, Map<String, String> environment) {
  private static final Pattern CONDITIONAL =
      Pattern.compile("(?im)^\\s*\\[includeIf\\s+\"(gitdir|gitdir/i|onbranch):([^\"]*)\"]");

  Config read(Path commonFolder) throws IOException {
    Config all = new Config();
    for (Path file :
        new Path[] {
          Path.of("/etc/gitconfig"),
          userFile("config"),
          expand("~/.gitconfig"),
          commonFolder.resolve("config")
        }) {
      all = file == null ? all : layer(all, file);
    }
    return all.getBoolean("extensions", "worktreeconfig", false)
        ? layer(all, gitFolder.resolve("config.worktree"))
        : all;
  }

  /** A file in the user's folder for Git; null without a home. */
  @Nullable Path userFile(String name) {
    String base = environment.getOrDefault("XDG_CONFIG_HOME", "");
    return expand((base.isEmpty() ? "~/.config" : base) + "/git/" + name);
  }

  /** Expands a leading {@code ~}. Returns null if that is needed and there is no home directory. */
  @Nullable Path expand(String path) {
    String home = environment.getOrDefault("HOME", "");
    if (path.startsWith("~/") && home.isEmpty()) {
      return null;
    }
    String whole = path.startsWith("~/") ? home + path.substring(1) : path;
    return PathCodec.toPath(FileSystems.getDefault(), Bytes.utf8(whole));
  }

  private Config layer(Config base, Path file) throws IOException {
    Config config =
        new Config(base) {
          @Override
          protected byte[] readIncludedConfig(String name) throws ConfigInvalidException {
            Path included = expand(name);
            try {
              return (included == null ? "" : text(file.resolveSibling(included))).getBytes(UTF_8);
            } catch (IOException e) {
              throw new ConfigInvalidException("cannot read '" + name + "'", e);
            }
          }
        };
    try {
      config.fromText(text(file));
    } catch (ConfigInvalidException e) {
      throw new IOException("cannot read '" + file + "': " + e.getMessage(), e);
    }
    return config;
  }

  /** The file's text, with each conditional include that applies turned into a plain one. */
  private String text(Path file) throws IOException {
    if (!Files.isRegularFile(file) || !Files.isReadable(file)) {
      return "";
    }
    Matcher section =
        CONDITIONAL.matcher(
            Bytes.unsafeWrap(Files.readAllBytes(file)).toText().replaceFirst("^\uFEFF", ""));
    StringBuilder text = new StringBuilder();
    while (section.find()) {
      boolean applies = applies(section.group(1), section.group(2), file);
      section.appendReplacement(text, applies ? "[include]" : "$0");
    }
    return section.appendTail(text).toString();
  }

  private boolean applies(String kind, String pattern, Path file) throws IOException {
    String subject;
    String glob;
    if (kind.equals("onbranch")) {
      String head =
          Bytes.unsafeWrap(Files.readAllBytes(gitFolder.resolve("HEAD"))).toText().strip();
      subject = head.replaceFirst("^ref: refs/heads", "");
      glob = "/" + pattern;
    } else {
      subject = PathCodec.toBytes(gitFolder.toRealPath()).toText();
      glob =
          switch (pattern.substring(0, pattern.indexOf('/') + 1)) {
            case "/" -> pattern;
            case "~/" -> environment.getOrDefault("HOME", "") + pattern.substring(1);
            case "./" -> file.getParent() + pattern.substring(1);
            default -> "**/" + pattern;
          };
    }
    if (kind.equals("gitdir/i")) {
      subject = subject.toLowerCase(Locale.ROOT);
      glob = glob.toLowerCase(Locale.ROOT);
    }
    return AttributeRule.matcher(glob.endsWith("/") ? glob + "**" : glob)
        .matches(subject.replaceFirst("^/", ""), false, true);
  }
}
