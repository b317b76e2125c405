package org.graupel.http;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.Authenticator;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.PasswordAuthentication;
import java.net.ProxySelector;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Without proxy variables, an embedder's JVM-wide proxy and its password apply. */
@Timeout(60)
class JvmProxyTest {
  private final ProxySelector selector = ProxySelector.getDefault();
  private final Authenticator authenticator = Authenticator.getDefault();

  @AfterEach
  void restore() {
    ProxySelector.setDefault(selector);
    Authenticator.setDefault(authenticator);
    System.clearProperty("http.proxyUser");
    System.clearProperty("http.proxyPassword");
  }

  private static String requestSeenByTheProxy() throws Exception {
    try (var proxy =
        new ScriptedServer((head, socket) -> ScriptedServer.reply(socket, 200, head))) {
      ProxySelector.setDefault(
          ProxySelector.of(new InetSocketAddress(InetAddress.getLoopbackAddress(), proxy.port())));
      return new Client().get("http://far.invalid/");
    }
  }

  @Test
  void thePasswordComesFromTheProperties() throws Exception {
    System.setProperty("http.proxyUser", "me");
    System.setProperty("http.proxyPassword", "secret");
    assertThat(requestSeenByTheProxy())
        .startsWith("GET http://far.invalid/ ")
        .contains("Proxy-Authorization: " + new Netrc.Login("me", "secret").basic());
  }

  @Test
  void thePasswordComesFromTheAuthenticator() throws Exception {
    Authenticator.setDefault(
        new Authenticator() {
          @Override
          protected PasswordAuthentication getPasswordAuthentication() {
            return new PasswordAuthentication(getRequestorType().name(), "secret".toCharArray());
          }
        });
    assertThat(requestSeenByTheProxy())
        .contains("Proxy-Authorization: " + new Netrc.Login("PROXY", "secret").basic());
  }
}
