package org.graupel.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.EOFException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Daemons of the real Nix, and an SSH server on loopback, with a session's own keys and stores. */
final class Peers implements AutoCloseable {
  private static final long CLIENT_MAGIC = 0x6e697863;
  private static final long PROTOCOL_1_37 = 0x125;

  private final Session session;
  private final String reference = System.getenv("GRAUPEL_REFERENCE_NIX");
  private final Map<String, Process> processes = new ConcurrentHashMap<>();
  private int port;

  Peers(Session session) {
    assumeTrue(reference != null, "GRAUPEL_REFERENCE_NIX is not set");
    this.session = session;
  }

  /** Starts a daemon whose store is the session's folder of that name, and returns its socket. */
  Path daemon(String name, String... flags) throws Exception {
    Path socket = session.folder.resolve(name + ".socket");
    List<String> command =
        new ArrayList<>(List.of(reference + "/nix-daemon", "--store", session.folder + "/" + name));
    command.addAll(List.of(flags));
    start(name, command, Map.of("NIX_DAEMON_SOCKET_PATH", socket.toString()), () -> greet(socket));
    return socket;
  }

  /** The URI of a daemon, by way of the SSH server. */
  String overSsh(Path socket) throws Exception {
    if (port == 0) {
      startSshd();
    }
    return "ssh-ng://127.0.0.1:%d?remote-program=%s/nix-daemon&remote-store=unix://%s?root=%s"
        .formatted(port, reference, socket, socket.toString().replaceFirst("\\.socket$", ""));
  }

  long logins() throws IOException {
    return Files.readAllLines(session.folder.resolve("sshd.log")).stream()
        .filter(line -> line.startsWith("Accepted publickey"))
        .count();
  }

  private void startSshd() throws Exception {
    String user = System.getProperty("user.name");
    assumeTrue(
        Files.readAllLines(Path.of("/etc/passwd")).stream()
            .noneMatch(line -> line.matches(user + ":.*/(nologin|false)")),
        "this account cannot log in");
    Path home = Files.createDirectory(session.folder.resolve("ssh"));
    for (String key : List.of("host", "user")) {
      Session.finish(
              new ProcessBuilder(
                      "ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", home + "/" + key)
                  .start())
          .success();
    }
    try (ServerSocket free = new ServerSocket(0, 0, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    Files.writeString(
        home.resolve("server"),
        """
        ListenAddress 127.0.0.1:%2$d
        HostKey %1$s/host
        AuthorizedKeysFile %1$s/user.pub
        AuthenticationMethods publickey
        PidFile none
        PermitUserRC no
        StrictModes no
        MaxStartups 50
        SetEnv HOME=%1$s NIX_CONF_DIR=%1$s "NIX_CONFIG=substituters ="
        """
            .formatted(home, port));
    Files.writeString(
        home.resolve("known"),
        "[127.0.0.1]:" + port + " " + Files.readString(home.resolve("host.pub")));
    Files.writeString(
        home.resolve("client"),
        """
        BatchMode yes
        IdentitiesOnly yes
        IdentityFile %1$s/user
        UserKnownHostsFile %1$s/known
        KexAlgorithms curve25519-sha256
        """
            .formatted(home));
    session.environment.put("NIX_SSHOPTS", "-F " + home + "/client");
    if (user.equals("root")) {
      // Its package leaves it to the service manager to make this folder.
      Files.createDirectories(Path.of("/run/sshd"));
    }
    String sshd = Files.exists(Path.of("/usr/sbin/sshd")) ? "/usr/sbin/sshd" : "/usr/bin/sshd";
    start(
        "sshd",
        List.of(sshd, "-D", "-e", "-f", home + "/server"),
        Map.of(),
        () ->
            SocketChannel.open(new InetSocketAddress(InetAddress.getLoopbackAddress(), port))
                .close());
  }

  /** Throws until a server is ready. */
  private interface Probe {
    void run() throws IOException;
  }

  /**
   * Waits for the daemon's answer to a greeting. It creates its store on the first connection, and
   * a test's own connection must not race with that.
   */
  private static void greet(Path socket) throws IOException {
    try (SocketChannel channel = SocketChannel.open(UnixDomainSocketAddress.of(socket))) {
      channel.write(
          ByteBuffer.allocate(16)
              .order(ByteOrder.LITTLE_ENDIAN)
              .putLong(CLIENT_MAGIC)
              .putLong(PROTOCOL_1_37)
              .flip());
      if (channel.read(ByteBuffer.allocate(16)) < 0) {
        throw new EOFException();
      }
    }
  }

  private void start(String name, List<String> command, Map<String, String> variables, Probe probe)
      throws Exception {
    Path log = session.folder.resolve(name + ".log");
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile());
    builder.environment().clear();
    builder.environment().putAll(session.environment);
    builder.environment().putAll(variables);
    Process process = builder.start();
    processes.put(name, process);
    while (true) {
      try {
        probe.run();
        return;
      } catch (IOException e) {
        assertThat(process.isAlive()).as(Files.readString(log)).isTrue();
        Thread.sleep(10);
      }
    }
  }

  /** Ends a server and all that it has started, as a power cut would. */
  void stop(String name) {
    Process process = processes.remove(name);
    if (process != null) {
      List<ProcessHandle> children = process.descendants().toList();
      process.destroyForcibly();
      children.forEach(ProcessHandle::destroyForcibly);
      process.onExit().join();
    }
  }

  @Override
  public void close() {
    List.copyOf(processes.keySet()).forEach(this::stop);
  }
}
