package org.graupel.store.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.graupel.store.internal.SettingValues;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(30)
class PlainClientTest {
  /** Asks once for each reply. The server hangs up after each, without saying that it will. */
  private static List<String> bodies(String... replies) throws Exception {
    try (ExecutorService thread = Executors.newSingleThreadExecutor();
        ServerSocket server = new ServerSocket(0, 0, InetAddress.getLoopbackAddress());
        Http http =
            new Http(new SettingValues(Map.of("download-attempts", "1")), Map.of(), _ -> {})) {
      for (String reply : replies) {
        var _ = thread.submit(() -> answer(server, reply));
      }
      List<String> bodies = new ArrayList<>();
      while (bodies.size() < replies.length) {
        bodies.add(
            http.send(
                Request.get("http://127.0.0.1:" + server.getLocalPort()),
                reply -> new String(reply.body().readAllBytes(), UTF_8)));
      }
      return bodies;
    }
  }

  private static long answer(ServerSocket server, String reply) throws IOException {
    try (Socket socket = server.accept()) {
      long lines =
          new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8))
              .lines()
              .takeWhile(line -> !line.isEmpty())
              .count();
      socket.getOutputStream().write(reply.replace("\n", "\r\n").getBytes(UTF_8));
      return lines;
    }
  }

  @Test
  void everyFramingIsReadAndAClosedConnectionIsReplaced() throws Exception {
    assertThat(
            bodies(
                "HTTP/1.1 200 OK\nContent-Length: 3\n\none",
                "HTTP/1.1 103 Hints\n\nHTTP/1.1 200\nTransfer-Encoding: chunked\n\n1;a=b\nt\nA\nwo and two\n0\nTrailer: x\n\n",
                "HTTP/1.1 304 Not Modified\nContent-Length: 9\n\n",
                "HTTP/1.0 200 OK\n\nto the end"))
        .containsExactly("one", "two and two", "", "to the end");
  }

  @Test
  void aBrokenReplyIsAFailure() {
    assertThatThrownBy(() -> bodies("HTTP/1.1 200 OK\nContent-Length: 4\n\none"))
        .hasMessageEndingWith("broke after 3 bytes");
    assertThatThrownBy(() -> bodies("HTTP/1.1 200 OK\nTransfer-Encoding: chunked\n\n3\none\n"))
        .hasMessageEndingWith("broke after 3 bytes");
    assertThatThrownBy(() -> bodies("hello\n")).hasMessageEndingWith("does not speak HTTP");
  }
}
