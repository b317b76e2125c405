package org.graupel.store.remote.daemon.transport;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.graupel.store.StoreContext;
import org.graupel.store.StoreException;
import org.graupel.store.StoreUri;
import org.graupel.store.internal.settings.NixSettings;
import org.graupel.store.internal.util.FileTrees;
import org.graupel.store.internal.util.PathCodec;
import org.jspecify.annotations.Nullable;

/**
 * A daemon, or {@code nix-store --serve}, that the host's {@code ssh} starts on another machine.
 */
public final class SshTransport implements Transport {
  /** Neither user nor host may look like a flag, or mean anything to a shell in a ProxyCommand. */
  private static final Pattern AUTHORITY =
      Pattern.compile(
          "(?:(\\w[\\w.@+-]*)@)?(?:(\\w[\\w.-]*)|\\[([0-9A-Fa-f:.]+(?:%\\w+)?)\\])(?::([0-9]{1,5}))?/?");

  private final StoreUri uri;
  private final Map<String, String> environment;
  private final String host;
  private final List<String> destination = new ArrayList<>();

  /** The folder of the socket through which several connections share one login. */
  private @Nullable Path controlFolder;

  public SshTransport(StoreUri uri, StoreContext context) {
    this.uri = uri;
    this.environment = context.environment();
    Matcher parts = AUTHORITY.matcher(uri.location());
    if (!parts.matches()) {
      throw new StoreException(
          "invalid SSH authority '" + uri.location() + "': it must be [USER@]HOST[:PORT]");
    }
    host = parts.group(2) != null ? parts.group(2) : parts.group(3);
    if (parts.group(4) != null) {
      destination.addAll(List.of("-p", parts.group(4)));
    }
    destination.addAll(List.of("--", parts.group(1) == null ? host : parts.group(1) + "@" + host));
  }

  @Override
  public String uri() {
    return uri.scheme() + "://" + uri.location();
  }

  @Override
  public boolean isLocal() {
    return false;
  }

  @Override
  public boolean sharesFiles() {
    return uri.scheme().equals("mounted-ssh-ng");
  }

  @Override
  public Channel open() throws IOException {
    if (new NixSettings(uri.parameters()).number("max-connections", 1) > 1) {
      createControlFolder();
    }
    String key = parameter("base64-ssh-public-host-key");
    Path knownHosts = key.isEmpty() ? null : knownHosts(key);
    try {
      return new ProcessChannel(process(command(knownHosts)).start(), knownHosts);
    } catch (IOException | RuntimeException e) {
      if (knownHosts != null) {
        FileTrees.deleteAfter(e, knownHosts);
      }
      throw e;
    }
  }

  private ProcessBuilder process(List<String> command) {
    ProcessBuilder builder = new ProcessBuilder(new ArrayList<>(command));
    // Without the variables, as when an embedder grants none, ssh still finds its own files.
    builder.environment().clear();
    builder.environment().putAll(environment);
    builder.command().set(0, locate(command.getFirst()));
    return builder;
  }

  private synchronized void createControlFolder() throws IOException {
    if (controlFolder == null) {
      controlFolder = Files.createTempDirectory("graupel-ssh-");
    }
  }

  /**
   * Options for an SSH control master. It survives the failure of one connection, and exits by a
   * time-out if this process is killed.
   */
  private synchronized List<String> controlOptions() {
    if (controlFolder == null) {
      return List.of();
    }
    String socket = controlFolder.resolve("s").toString().replace("%", "%%");
    return List.of(
        "-oControlMaster=auto", "-oControlPersist=30", "-oControlPath=\"" + socket + "\"");
  }

  @Override
  public synchronized void close() {
    if (controlFolder == null) {
      return;
    }
    try {
      if (Files.exists(controlFolder.resolve("s"))) {
        List<String> words = new ArrayList<>(List.of("ssh", "-O", "exit"));
        words.addAll(controlOptions());
        words.addAll(destination);
        Process exit =
            process(words)
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start();
        exit.waitFor(Duration.ofSeconds(2));
        exit.destroyForcibly();
      }
      FileTrees.delete(controlFolder);
    } catch (IOException e) {
      // The master then ends by its own time-out.
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    controlFolder = null;
  }

  /** As in Nix, a bare {@code localhost} needs no {@code ssh}. */
  List<String> command(@Nullable Path knownHosts) {
    List<String> remote = new ArrayList<>(NixSettings.words(parameter("remote-program")));
    boolean legacy = uri.scheme().equals("ssh");
    if (remote.isEmpty()) {
      remote.add(legacy ? "nix-store" : "nix-daemon");
    }
    remote.addAll(legacy ? List.of("--serve", "--write") : List.of("--stdio"));
    if (sharesFiles()) {
      remote.add("--process-ops");
    }
    if (!parameter("remote-store").isEmpty()) {
      remote.addAll(List.of("--store", parameter("remote-store")));
    }
    if (uri.location().equals("localhost")) {
      return remote;
    }
    List<String> words = new ArrayList<>(List.of("ssh", "-x", "-T"));
    if (knownHosts != null) {
      words.addAll(
          List.of(
              "-oUserKnownHostsFile=\"" + knownHosts + "\"",
              "-oHostKeyAlias=" + host,
              "-oStrictHostKeyChecking=yes"));
    }
    words.addAll(ShellWords.split(environment.getOrDefault("NIX_SSHOPTS", "")));
    // These options detect a dead machine. They come last because ssh takes the first value of
    // an option, so the user's own win.
    words.addAll(List.of("-oServerAliveInterval=15", "-oConnectTimeout=30"));
    words.addAll(controlOptions());
    if (!parameter("ssh-key").isEmpty()) {
      words.addAll(List.of("-i", parameter("ssh-key")));
    }
    if (uri.flag("compress", false)) {
      words.add("-C");
    }
    words.addAll(destination);
    remote.forEach(word -> words.add(ShellWords.quote(word)));
    return words;
  }

  /** Java would search the PATH of this process, not the one that was given. */
  private String locate(String program) {
    for (String folder : environment.getOrDefault("PATH", "").split(":", -1)) {
      if (!program.contains("/")
          && folder.startsWith("/")
          && Files.isExecutable(PathCodec.hostPath(folder).resolve(program))) {
        return folder + "/" + program;
      }
    }
    return program;
  }

  private Path knownHosts(String encoded) throws IOException {
    String key;
    try {
      key = new String(Base64.getDecoder().decode(encoded), UTF_8).strip();
    } catch (IllegalArgumentException e) {
      throw new StoreException("the public host key of '" + uri() + "' is not in base 64", e);
    }
    return Files.writeString(Files.createTempFile("graupel-host-", ""), host + " " + key + "\n");
  }

  private String parameter(String name) {
    return uri.parameters().getOrDefault(name, "");
  }
}
