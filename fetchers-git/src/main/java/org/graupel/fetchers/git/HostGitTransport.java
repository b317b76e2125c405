package org.graupel.fetchers.git;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.graupel.fetchers.local.HostCommand;
import org.graupel.fetchers.spi.FetchContext;
import org.graupel.http.Netrc;
import org.graupel.store.internal.util.PathCodec;
import org.jspecify.annotations.Nullable;

/** Runs the host's {@code git}, as Nix does. URLs and refs always stand after {@code --}. */
record HostGitTransport(String program, Path folder, GitUrl origin, FetchContext context)
    implements GitTransport {
  /**
   * Git sets these when we run inside a hook of the user's repository. They would redirect our
   * writes to that repository.
   */
  private static final List<String> REPOSITORY_VARIABLES =
      List.of(
          "GIT_DIR",
          "GIT_COMMON_DIR",
          "GIT_WORK_TREE",
          "GIT_INDEX_FILE",
          "GIT_OBJECT_DIRECTORY",
          "GIT_ALTERNATE_OBJECT_DIRECTORIES",
          "GIT_QUARANTINE_PATH",
          "GIT_SHALLOW_FILE",
          "GIT_GRAFT_FILE");

  private static final Pattern HEAD = Pattern.compile("(?m)^(?:ref: )?(\\S+)\tHEAD$");
  private static final Pattern HTTP =
      Pattern.compile("(https?://)(?:[^/]*@)?((\\[[^]/]*]|[^/:=]+)(?::[0-9]+)?)(?:/.*)?");
  private static final Pattern LOGIN_REFUSED =
      Pattern.compile("could not read (Username|Password)|Authentication failed");

  /** The login travels in variables, so it is neither shell code nor in the list of processes. */
  private static final String LOGIN_HELPER =
      "!f() { printf 'username=%s\\npassword=%s\\n' \"$GRAUPEL_GIT_USER\" \"$GRAUPEL_GIT_PASSWORD\"; }; f";

  /** The {@code git} on the engine's {@code PATH}, or on this process's if the engine has none. */
  static @Nullable String find(Map<String, String> environment) {
    String path =
        environment.getOrDefault("PATH", Objects.requireNonNullElse(System.getenv("PATH"), ""));
    for (String entry : path.split(File.pathSeparator, -1)) {
      try {
        Path file =
            PathCodec.hostPath(entry).resolve(File.separatorChar == '/' ? "git" : "git.exe");
        if (file.isAbsolute() && Files.isRegularFile(file) && Files.isExecutable(file)) {
          return file.toString();
        }
      } catch (InvalidPathException e) {
        // Java could not start a program from there.
      }
    }
    return null;
  }

  @Override
  public @Nullable String head() throws IOException, InterruptedException {
    Matcher line =
        HEAD.matcher(run(List.of("ls-remote", "--symref", "--", origin.url(), "HEAD"), ""));
    return line.find() ? line.group(1) : null;
  }

  @Override
  public void fetch(String source, String target, boolean shallow)
      throws IOException, InterruptedException {
    // We hold the clone's lock, so this can only be left from a fetch that was killed.
    Files.deleteIfExists(folder.resolve("shallow.lock"));
    List<String> arguments =
        new ArrayList<>(List.of("fetch", "--quiet", "--no-tags", "--no-recurse-submodules"));
    if (shallow) {
      arguments.add("--depth=1");
    }
    String refspec = "+" + source + ":" + target;
    if (refspec.chars().allMatch(c -> c < 0x80)) {
      arguments.addAll(List.of("--", origin.url(), refspec));
      run(arguments, "");
    } else {
      // Java encodes arguments by the locale, which may lack these characters.
      arguments.addAll(List.of("--stdin", "--", origin.url()));
      run(arguments, refspec + "\n");
    }
  }

  /**
   * Runs git with the user's own configuration. If TLS or the login fails, it retries with Nix's
   * certificates and netrc file.
   */
  private String run(List<String> arguments, String input)
      throws IOException, InterruptedException {
    Map<String, String> environment = environment();
    List<String> config = config();
    if (context.scope().redirectCheck() != null) {
      // Git cannot ask before it follows one.
      config.add("http.followRedirects=false");
    }
    Matcher http = HTTP.matcher(origin.url());
    Netrc.Login login =
        http.matches() ? context.fileTransfer().login(http.group(3)).orElse(null) : null;
    // Git must not prompt on an embedder's terminal.
    if (login != null || !Boolean.getBoolean("graupel.standalone")) {
      environment.putIfAbsent("GIT_TERMINAL_PROMPT", "0");
    }
    HostCommand.Result result = attempt(config, arguments, environment, input);
    String certificates =
        context.settings().text("ssl-cert-file", environment.getOrDefault("NIX_SSL_CERT_FILE", ""));
    if (result.status() != 0
        && result.errors().contains("certificate")
        && !certificates.isEmpty()
        && environment.putIfAbsent(
                "GIT_SSL_CAINFO", PathCodec.hostPath(certificates).toAbsolutePath().toString())
            == null) {
      result = attempt(config, arguments, environment, input);
    }
    if (result.status() != 0 && login != null && LOGIN_REFUSED.matcher(result.errors()).find()) {
      // The empty value drops the user's helpers, which would otherwise store this login.
      config.add("credential.helper=");
      config.add("credential." + http.group(1) + http.group(2) + ".helper=" + LOGIN_HELPER);
      environment.put("GRAUPEL_GIT_USER", login.user());
      environment.put("GRAUPEL_GIT_PASSWORD", login.password());
      result = attempt(config, arguments, environment, input);
    }
    if (result.status() == 0) {
      return result.output();
    }
    String said = result.errors().strip().replaceAll("://[^/\\s]*@", "://");
    if (said.contains("ouldn't find remote ref")) {
      throw new MissingRefException(said);
    }
    throw new IOException(said.isEmpty() ? "git ended with status " + result.status() : said);
  }

  private Map<String, String> environment() {
    Map<String, String> environment = new HashMap<>(context.environment());
    REPOSITORY_VARIABLES.forEach(environment::remove);
    // Git's messages are matched above.
    environment.put("LANGUAGE", "en");
    return environment;
  }

  private List<String> config() {
    return new ArrayList<>(
        List.of(
            // For the user's includeIf "hasconfig:remote.*.url:…".
            "remote.origin.url=" + origin.url(),
            // Keep fetched objects in one pack, which appears atomically, so a commit is never
            // there
            // without its history.
            "fetch.unpackLimit=1",
            "maintenance.auto=false",
            "http.lowSpeedLimit=1",
            "http.lowSpeedTime=" + context.settings().number("stalled-download-timeout", 300)));
  }

  private HostCommand.Result attempt(
      List<String> config, List<String> arguments, Map<String, String> environment, String input)
      throws IOException, InterruptedException {
    List<String> command = new ArrayList<>(List.of(program, "--git-dir=."));
    config.forEach(entry -> command.addAll(List.of("-c", entry)));
    command.addAll(arguments);
    return HostCommand.run(command, folder, environment, input)
        .orElseThrow(() -> new IOException("cannot run '" + program + "'"));
  }
}
