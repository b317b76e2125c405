package org.graupel.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.graupel.http.ScriptedServer.reply;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.security.KeyStore;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLServerSocket;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509ExtendedKeyManager;
import org.apache.hc.core5.http.EntityDetails;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.HttpRequest;
import org.apache.hc.core5.http.Message;
import org.apache.hc.core5.http.URIScheme;
import org.apache.hc.core5.http.nio.AsyncRequestConsumer;
import org.apache.hc.core5.http.nio.AsyncServerRequestHandler;
import org.apache.hc.core5.http.nio.entity.DiscardingEntityConsumer;
import org.apache.hc.core5.http.nio.support.AsyncResponseBuilder;
import org.apache.hc.core5.http.nio.support.BasicRequestConsumer;
import org.apache.hc.core5.http.protocol.HttpContext;
import org.apache.hc.core5.http2.HttpVersionPolicy;
import org.apache.hc.core5.http2.config.H2Config;
import org.apache.hc.core5.http2.impl.nio.bootstrap.H2ServerBootstrap;
import org.apache.hc.core5.http2.ssl.H2ServerTlsStrategy;
import org.graupel.store.internal.util.TaskGroup;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(120)
class TlsTest {
  @TempDir static Path folder;

  private final Client client = new Client();

  /** Two authorities, and for the first a server's and two clients' certificates. */
  @BeforeAll
  static void makeCertificates() throws Exception {
    shell(
        """
        ec='-newkey ec -pkeyopt ec_paramgen_curve:P-256'
        for name in ca other; do openssl req -x509 $ec -nodes -keyout $name.key -out $name.pem -subj /CN=$name; done
        issue() { openssl req -x509 $2 -nodes -keyout $1.key -out $1.pem -subj /CN=$1 -CA ca.pem -CAkey ca.key \\
          -addext basicConstraints=CA:false -addext subjectAltName=DNS:localhost; }
        issue server "$ec"; issue ec "$ec"; issue rsa '-newkey rsa:2048'
        for name in ec rsa; do openssl pkey -traditional -in $name.key -out $name-old.key; done
        cat rsa.key rsa.pem >both.pem
        openssl pkey -in ec.key -aes128 -passout pass:secret -out locked.key
        """);
  }

  private static void shell(String script) throws Exception {
    Process process =
        new ProcessBuilder("sh", "-ec", script)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
  }

  @BeforeEach
  void trustTheAuthority() {
    client.environment.put("NIX_SSL_CERT_FILE", folder.resolve("ca.pem").toString());
    client.settings.put("download-attempts", "1");
  }

  private static SSLContext serverContext() throws Exception {
    KeyManager own =
        new ClientCertificate(folder.resolve("server.pem"), folder.resolve("server.key")).load();
    KeyStore keys = KeyStore.getInstance("PKCS12");
    keys.load(null, null);
    X509ExtendedKeyManager pair = (X509ExtendedKeyManager) own;
    keys.setKeyEntry("server", pair.getPrivateKey(""), new char[0], pair.getCertificateChain(""));
    keys.setCertificateEntry(
        "ca", PemBlock.read(folder.resolve("ca.pem")).getFirst().certificate());
    KeyManagerFactory identity = KeyManagerFactory.getInstance("SunX509");
    identity.init(keys, new char[0]);
    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(keys);
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(identity.getKeyManagers(), trust.getTrustManagers(), null);
    return context;
  }

  private static ScriptedServer server(boolean wantsCertificate) throws Exception {
    SSLServerSocket socket =
        (SSLServerSocket)
            serverContext()
                .getServerSocketFactory()
                .createServerSocket(0, 50, InetAddress.getLoopbackAddress());
    socket.setNeedClientAuth(wantsCertificate);
    return new ScriptedServer(socket, (head, peer) -> reply(peer, 200, head));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      true  | echo Comment; openssl x509 -in ca.pem -addtrust serverAuth -setalias ca -trustout
      true  | openssl x509 -in ca.pem -addreject emailProtection -trustout
      true  | openssl x509 -in ca.pem -addtrust anyExtendedKeyUsage -trustout
      true  | sed 's/$/\\r/' ca.pem
      true  | sed 2d other.pem; cat ca.pem ca.key
      false | openssl x509 -in ca.pem -addtrust emailProtection -trustout
      false | openssl x509 -in ca.pem -addreject serverAuth -trustout
      false | openssl x509 -in ca.pem -addtrust serverAuth -addreject anyExtendedKeyUsage -trustout
      false | cat ca.pem; openssl x509 -in ca.pem -addreject serverAuth -trustout
      false | cat ca.pem; openssl x509 -in server.pem -addreject serverAuth -trustout
      """)
  void aBundlesTrustSettingsHold(boolean trusted, String script) throws Exception {
    shell("{ " + script + "; cat other.pem; } >bundle.pem");
    client.settings.put("ssl-cert-file", folder.resolve("bundle.pem").toString());
    try (var server = server(false)) {
      String url = "https://localhost:" + server.port();
      if (trusted) {
        assertThat(client.get(url)).startsWith("GET / ");
      } else {
        assertThatThrownBy(() -> client.get(url)).hasMessageContaining("is not trusted");
      }
    }
  }

  @Test
  void aCertificateForAnotherNameIsRefused() throws Exception {
    try (var server = server(false)) {
      assertThatThrownBy(() -> client.get("https://127.0.0.1:" + server.port()))
          .hasMessageEndingWith("certificate is not for '127.0.0.1'");
      assertThat(server.heads).isEmpty();
    }
  }

  @Test
  void aBundleWithoutCertificatesIsNamed() {
    client.settings.put("ssl-cert-file", folder.resolve("ca.key").toString());
    assertThatThrownBy(() -> client.get("https://localhost:1"))
        .hasMessageEndingWith("ca.key': it holds no PEM certificate");
  }

  @ParameterizedTest
  @CsvSource({"ec.pem,ec.key", "ec.pem,ec-old.key", "rsa.pem,rsa-old.key", "both.pem,both.pem"})
  void aClientCertificateGoesOnlyToItsOwnServer(String certificate, String key) throws Exception {
    var identity = new ClientCertificate(folder.resolve(certificate), folder.resolve(key));
    try (var server = server(true);
        var redirect =
            new ScriptedServer(
                (_, socket) ->
                    reply(socket, 302, "", "Location: https://localhost:" + server.port()))) {
      assertThat(
              client.send(Request.get("https://localhost:" + server.port()).withIdentity(identity)))
          .startsWith("GET / ");
      assertThatThrownBy(() -> client.send(Request.get(redirect.url()).withIdentity(identity)))
          .isInstanceOf(FileTransfer.Failure.class);
    }
  }

  @Test
  void aKeyWithAPassphraseIsNamed() {
    assertThatThrownBy(
            new ClientCertificate(folder.resolve("ec.pem"), folder.resolve("locked.key"))::load)
        .hasMessageEndingWith("locked.key' has a passphrase");
  }

  @Test
  void aTunnelsPasswordNeedsNoJvmFlagAndStaysWithTheProxy() throws Exception {
    try (var server = server(false);
        var proxy =
            new ScriptedServer(
                (_, socket) -> {
                  socket.getOutputStream().write("HTTP/1.1 200 OK\r\n\r\n".getBytes(UTF_8));
                  ScriptedServer.splice(socket, server.port());
                })) {
      client.environment.put("https_proxy", "http://me:secret@127.0.0.1:" + proxy.port());
      assertThat(client.get("https://localhost/f")).startsWith("GET /f ").doesNotContain("Proxy-");
      assertThat(proxy.heads)
          .singleElement()
          .asString()
          .startsWith("CONNECT localhost:443 ")
          .contains(new Netrc.Login("me", "secret").basic());
    }
  }

  @Test
  void moreDownloadsThanAnHttp2ServerHasStreamsAllArrive() throws Exception {
    String body = "x".repeat(3 * Exchange.WINDOW);
    try (var server =
            H2ServerBootstrap.bootstrap()
                .setVersionPolicy(HttpVersionPolicy.FORCE_HTTP_2)
                .setH2Config(H2Config.custom().setMaxConcurrentStreams(2).build())
                .setTlsStrategy(new H2ServerTlsStrategy(serverContext()))
                .setCanonicalHostName("localhost")
                .register("*", new FixedAnswer(body))
                .create();
        FileTransfer fileTransfer = client.open();
        TaskGroup<Integer> downloads = new TaskGroup<>(8, () -> {})) {
      server.start();
      var address =
          (InetSocketAddress)
              server
                  .listen(
                      new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), URIScheme.HTTPS)
                  .get()
                  .getAddress();
      for (int i = 0; i < 16; i++) {
        downloads.submit(
            () ->
                fileTransfer.send(
                    Request.get("https://localhost:" + address.getPort()),
                    reply -> reply.body().readAllBytes().length));
      }
      while (downloads.hasNext()) {
        assertThat(downloads.next()).isEqualTo(body.length());
      }
    }
  }

  private record FixedAnswer(String body)
      implements AsyncServerRequestHandler<Message<HttpRequest, Void>> {
    @Override
    public AsyncRequestConsumer<Message<HttpRequest, Void>> prepare(
        HttpRequest request, EntityDetails entity, HttpContext context) {
      return new BasicRequestConsumer<>(new DiscardingEntityConsumer<>());
    }

    @Override
    public void handle(
        Message<HttpRequest, Void> message, ResponseTrigger trigger, HttpContext context)
        throws HttpException, IOException {
      trigger.submitResponse(AsyncResponseBuilder.create(200).setEntity(body).build(), context);
    }
  }
}
