package org.graupel.cli.store;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import org.graupel.api.StoreServer;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.CommonFlags;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.context.LegacyOperation;
import org.graupel.cli.context.StoreCommandContext;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.Terminal;
import org.graupel.store.StoreException;

/** {@code graupel daemon} and {@code nix-daemon}, and {@code nix-store --serve}. */
public final class DaemonCommand implements Command {
  private static final Flag STDIO =
      Flag.of("--stdio", "Serve one client on standard input and output, as for ssh-ng://");
  private static final Flag FORCE_TRUSTED = Flag.of("--force-trusted", "Trust every client");
  private static final Flag FORCE_UNTRUSTED = Flag.of("--force-untrusted", "Trust no client");
  private static final Flag DEFAULT_TRUST =
      Flag.of("--default-trust", "Trust 'trusted-users' on the socket, and the client of --stdio");
  private static final Flag WRITE = Flag.of("--write", "Let the client add and build paths");

  @Override
  public Usage usage() {
    return new Usage(
        "",
        """
        Serves the store, with builds, to Nix and Graupel. Clients use the store 'daemon', which is
        the socket NIX_DAEMON_SOCKET_PATH, or daemon-socket/socket under NIX_STATE_DIR or /nix/var/nix.
        The settings 'allowed-users' and 'trusted-users' decide who may connect, and who is trusted.
        """,
        List.of(
            Usage.Group.of(
                "Flags",
                STDIO,
                FORCE_TRUSTED,
                FORCE_UNTRUSTED,
                DEFAULT_TRUST,
                // These ask for what is always done.
                Flag.of("--process-ops", ""),
                Flag.of("--daemon", "")),
            CommonFlags.GROUP),
        """
        graupel daemon --allowed-users @builders --trusted-users alice
        nix-daemon --stdio --store /srv/nix
        """);
  }

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    Arguments arguments = invocation.arguments();
    arguments.exactly();
    Optional<StoreServer.Trust> forced =
        arguments
            .last(FORCE_TRUSTED, FORCE_UNTRUSTED, DEFAULT_TRUST)
            .filter(flag -> !flag.equals(DEFAULT_TRUST))
            .map(
                flag ->
                    flag.equals(FORCE_TRUSTED)
                        ? StoreServer.Trust.TRUSTED
                        : StoreServer.Trust.UNTRUSTED);
    if (arguments.has(STDIO)) {
      try (StoreServer server = server(invocation);
          OutputStream out = new StandardOutput(invocation.terminal())) {
        // Whoever can run this can already do all that its user can.
        server.serve(
            invocation.process().openInput(), out, forced.orElse(StoreServer.Trust.TRUSTED));
      } catch (IOException e) {
        throw StoreException.of("serving a client", e);
      }
      return;
    }
    // A client's NIX_REMOTE may be set here too, and the daemon must not connect to itself.
    Invocation own =
        (CommandContext.storeUri(invocation).scheme().equals("daemon")
                ? invocation.with("store", "auto")
                : invocation)
            .withDefault("allowed-users", "*");
    Map<String, String> environment = invocation.process().environment();
    Path socket =
        invocation
            .process()
            .path(
                environment.getOrDefault(
                    "NIX_DAEMON_SOCKET_PATH",
                    environment.getOrDefault("NIX_STATE_DIR", "/nix/var/nix")
                        + "/daemon-socket/socket"));
    try (StoreServer server = server(own)) {
      forced.ifPresentOrElse(trust -> server.listen(socket, trust), () -> server.listen(socket));
      new CountDownLatch(1).await();
    }
  }

  private static StoreServer server(Invocation invocation) {
    return StoreServer.open(
        () -> CommandContext.openStore(invocation, CommandContext.storeUri(invocation)),
        CommandContext.serverConfiguration(invocation));
  }

  static LegacyOperation operation() {
    return LegacyOperation.of(
        "--serve",
        "Serve one client on standard input and output, as for ssh://",
        DaemonCommand::serve,
        WRITE);
  }

  private static void serve(StoreCommandContext command) throws IOException, InterruptedException {
    command.exactly();
    Invocation invocation = command.invocation();
    OutputStream log =
        new ByteArrayOutputStream() {
          @Override
          public synchronized void flush() {
            invocation
                .terminal()
                .log(
                    Terminal.Level.ERROR,
                    ByteStrings.decode(toByteArray()).replaceFirst("\n$", ""));
            reset();
          }
        };
    try (StoreServer server = server(invocation)) {
      server.serveLegacy(
          invocation.process().openInput(),
          new StandardOutput(invocation.terminal()),
          log,
          command.has(WRITE) ? StoreServer.Trust.TRUSTED : StoreServer.Trust.UNTRUSTED);
    }
  }

  /** Unbuffered, and fails as a stream does when the client has gone. */
  private static final class StandardOutput extends OutputStream {
    private final Terminal terminal;

    StandardOutput(Terminal terminal) {
      this.terminal = terminal;
    }

    @Override
    public void write(int b) throws IOException {
      write(new byte[] {(byte) b}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      try {
        terminal.write(Arrays.copyOfRange(bytes, offset, offset + length));
      } catch (Terminal.ClosedPipe e) {
        throw new IOException("the client hung up", e);
      }
    }
  }
}
