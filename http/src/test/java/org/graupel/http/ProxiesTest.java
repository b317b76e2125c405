package org.graupel.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.graupel.http.ScriptedServer.reply;

import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(60)
class ProxiesTest {
  private final Client client = new Client();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      10.1.2.3     | a, 10.0.0.0/8    | true
      11.1.2.3     | 10.0.0.0/8       | false
      10.1.2.3     | 10.1.2.2/31      | true
      10.1.2.3     | 10.1.2.3/33      | false
      10.1.2.3     | 1.2.3            | false
      [fd00::1]    | fd00::/8         | true
      [::1]        | 0:0::1           | true
      [::1]        | 0.0.0.0/0        | false
      a.b.test.    | .B.test          | true
      ab.test      | b.test           | false
      b.test       | *                | true
      """)
  void noProxyTakesDomainsAndRanges(String host, String list, boolean direct) {
    Proxies proxies = new Proxies(Map.of("http_proxy", "proxy.test", "NO_PROXY", list));
    assertThat(proxies.select(HttpUrl.parse("http://" + host).orElseThrow()).isEmpty())
        .isEqualTo(direct);
  }

  @Test
  void aPlainRequestCarriesTheProxysPassword() throws Exception {
    try (var proxy = new ScriptedServer((head, socket) -> reply(socket, 200, head))) {
      client.environment.put("http_proxy", "me:p%40ss@127.0.0.1:" + proxy.port());
      assertThat(client.get("http://far_away.invalid/a[1]"))
          .startsWith("GET http://far_away.invalid/a[1] ")
          .contains("Proxy-Authorization: " + new Netrc.Login("me", "p@ss").basic());
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {403, 407})
  void aRefusedTunnelIsNotTheServersAnswer(int status) throws Exception {
    try (var proxy =
        new ScriptedServer(
            (_, socket) -> reply(socket, status, "no", "Proxy-Authenticate: Basic realm=x"))) {
      client.environment.put("HTTPS_PROXY", "http://me:hidden@127.0.0.1:" + proxy.port());
      assertThatThrownBy(() -> client.get("https://far.invalid/"))
          .hasMessageContaining("the proxy '127.0.0.1' refused to connect: HTTP error " + status)
          .hasMessageNotContaining("hidden")
          .extracting(e -> ((FileTransfer.Failure) e).status())
          .isEqualTo(0);
      assertThat(client.warnings).isEmpty();
    }
  }

  @Test
  void aSocksProxyResolvesTheName() throws Exception {
    try (var server = new ScriptedServer((_, socket) -> reply(socket, 200, "through"));
        ServerSocket socks = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      CompletableFuture<String> asked = new CompletableFuture<>();
      ScriptedServer.inBackground(
          () -> {
            try (Socket socket = socks.accept()) {
              InputStream in = socket.getInputStream();
              in.skipNBytes(in.readNBytes(2)[1]);
              socket.getOutputStream().write(new byte[] {5, 0});
              asked.complete(new String(in.readNBytes(in.readNBytes(5)[4]), UTF_8));
              in.skipNBytes(2);
              socket.getOutputStream().write(new byte[] {5, 0, 0, 1, 0, 0, 0, 0, 0, 0});
              ScriptedServer.splice(socket, server.port());
            }
            return socks;
          });
      client.environment.put("all_proxy", "socks5h://127.0.0.1:" + socks.getLocalPort());
      assertThat(client.get("http://far.invalid/")).isEqualTo("through");
      assertThat(asked).isCompletedWithValue("far.invalid");
    }
  }

  @Test
  void anUnknownKindOfProxyIsNamedWithoutItsPassword() {
    client.environment.put("all_proxy", "gopher://me:hid/den@127.0.0.1");
    assertThatThrownBy(() -> client.get("http://far.invalid/"))
        .hasMessageStartingWith("cannot use the proxy 'gopher://127.0.0.1'");
  }
}
