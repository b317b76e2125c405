package org.graupel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class ProgressTest {
  private Session session;

  @BeforeEach
  void open(@TempDir Path folder) throws IOException {
    session = new Session(folder);
    Files.writeString(
        session.folder.resolve("steps.nix"),
        """
        with import ./. { };
        derivation {
          inherit (plain) system builder;
          inherit plain;
          name = "slow-1.0";
          args = [ "-c" ''
            echo '@nix { "action": "setPhase", "phase": "checkPhase" }' >&2
            printf 'testing\\033[2J %0300d\\n' 0
            /bin/sleep 600
          '' ];
        }
        """);
  }

  @Test
  void aTerminalShowsCountsAndPhaseOnOneLineThatGoesAway() throws Exception {
    try (Tmux tmux = new Tmux(session, "NO_COLOR=1 graupel build -f steps.nix")) {
      tmux.await("\n[1/2 built] building slow-1.0 (checkPhase): testing 000");
      assertThat(tmux.screen()).contains("will be built").doesNotContain("\n000", "building '");
      tmux.press("C-c").await("status 1");
      assertThat(tmux.screen())
          .contains("\nerror: interrupted by the user")
          .doesNotContain("checkPhase");
      assertThat(tmux.screenWithColours()).doesNotContain("\033");
    }
  }

  @Test
  void aTerminalShowsTheBytesOfDownloadsAndOfSubstitutes() throws Exception {
    Files.write(session.folder.resolve("big"), new byte[3 << 20]);
    String path = session.run("nix-store --store ./other --add big").success().strip();
    session
        .run(
            "copy --store ./other --to file://"
                + session.folder
                + "/cache?compression=none "
                + path)
        .success();
    Semaphore rests = new Semaphore(0);
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          try (exchange) {
            byte[] body =
                Files.readAllBytes(
                    session.folder.resolve(exchange.getRequestURI().getPath().substring(1)));
            int first = Math.min(body.length, 2 << 20);
            exchange.sendResponseHeaders(200, body.length);
            exchange.getResponseBody().write(body, 0, first);
            exchange.getResponseBody().flush();
            rests.acquireUninterruptibly(first < body.length ? 1 : 0);
            exchange.getResponseBody().write(body, first, body.length - first);
          }
        });
    server.start();
    String url = "http://127.0.0.1:" + server.getAddress().getPort();
    try (Tmux tmux =
        new Tmux(
            session,
            "graupel nix-store -r %s --substituters %s/cache && graupel eval --impure --expr 'builtins.fetchurl \"%<s/big\"'"
                .formatted(path, url))) {
      tmux.await(" MiB of 3.0 MiB)] copying big");
      assertThat(tmux.screen()).contains("[0/1 copied (");
      rests.release();
      tmux.await("downloading (2.0 MiB of 3.0 MiB) " + url + "/big");
      rests.release();
      tmux.await("status 0");
      assertThat(tmux.screen()).doesNotContain("downloading (", "copied (");
    } finally {
      rests.release(2);
      server.stop(0);
    }
  }

  @Test
  void aPipeGetsPlainLines() throws Exception {
    session.environment.put("TERM", "xterm");
    assertThat(Session.finish(session.start("graupel build -f . plain")).err())
        .contains("building '/nix/store/")
        .doesNotContain("\033", "\r");
  }

  @Test
  void aLongEvaluationShowsALineThatGoesAway() throws Exception {
    String endless = "let f = n: if n == 0 then 1 else f (n - 1) + f (n - 1); in f 60";
    try (Tmux tmux = new Tmux(session, "graupel eval --expr '" + endless + "'")) {
      tmux.await("evaluating (");
      tmux.press("C-c").await("status 1");
      assertThat(tmux.screen()).doesNotContain("evaluating (");
    }
  }
}
