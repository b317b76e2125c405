package org.graupel.store.internal.http;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.ProxySelector;
import java.net.SocketAddress;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.http.HttpClient;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import org.graupel.store.StoreException;
import org.graupel.store.internal.SettingValues;
import org.jspecify.annotations.Nullable;

/**
 * The JDK's clients, with the proxies and certificates that settings and variables name.
 * Thread-safe.
 */
final class Clients implements AutoCloseable {
  private static final String SYSTEM_CERTIFICATES = "/etc/ssl/certs/ca-certificates.crt";

  private final SettingValues settings;
  private final Map<String, String> environment;

  /** One for each scheme, so that plain HTTP does not wait for certificates to be parsed. */
  private final Map<String, HttpClient> byScheme = new HashMap<>();

  private final Set<Thread> threads = ConcurrentHashMap.newKeySet();
  private final ExecutorService workers =
      Executors.newCachedThreadPool(
          task -> {
            threads.removeIf(thread -> thread.getState() == Thread.State.TERMINATED);
            Thread thread = Thread.ofPlatform().name("graupel-http").daemon().unstarted(task);
            threads.add(thread);
            return thread;
          });

  Clients(SettingValues settings, Map<String, String> environment) {
    this.settings = settings;
    this.environment = environment;
  }

  synchronized HttpClient of(URI uri) {
    if (workers.isShutdown()) {
      throw new StoreException("cannot download, since the engine or store is closed");
    }
    return byScheme.computeIfAbsent(
        uri.getScheme(),
        scheme -> {
          boolean secure = scheme.equals("https");
          long seconds = settings.number("connect-timeout", 15);
          HttpClient.Builder builder =
              HttpClient.newBuilder()
                  .executor(workers)
                  .proxy(proxies())
                  .sslContext(context(secure))
                  .version(
                      secure && settings.flag("http2", true)
                          ? HttpClient.Version.HTTP_2
                          : HttpClient.Version.HTTP_1_1);
          return (seconds == 0 ? builder : builder.connectTimeout(Duration.ofSeconds(seconds)))
              .build();
        });
  }

  private SSLContext context(boolean secure) {
    String named =
        settings.text(
            "ssl-cert-file",
            environment.getOrDefault(
                "NIX_SSL_CERT_FILE", environment.getOrDefault("SSL_CERT_FILE", "")));
    Path file = Path.of(named.isEmpty() ? SYSTEM_CERTIFICATES : named);
    try {
      if (secure && named.isEmpty() && (environment.isEmpty() || !Files.exists(file))) {
        return SSLContext.getDefault();
      }
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(null, secure ? trust(file) : new TrustManager[0], null);
      return context;
    } catch (IOException e) {
      throw StoreException.of("reading the certificates in '" + file + "'", e);
    } catch (GeneralSecurityException e) {
      throw new StoreException(
          "cannot use the certificates in '" + file + "': " + e.getMessage(), e);
    }
  }

  private static TrustManager[] trust(Path file) throws IOException, GeneralSecurityException {
    KeyStore trusted = KeyStore.getInstance(KeyStore.getDefaultType());
    trusted.load(null, null);
    try (InputStream in = new BufferedInputStream(Files.newInputStream(file))) {
      for (Certificate certificate :
          CertificateFactory.getInstance("X.509").generateCertificates(in)) {
        trusted.setCertificateEntry(Integer.toString(trusted.size()), certificate);
      }
    }
    TrustManagerFactory factory =
        TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
    factory.init(trusted);
    return factory.getTrustManagers();
  }

  ProxySelector proxies() {
    return new ProxySelector() {
      @Override
      public List<Proxy> select(URI uri) {
        URI proxy = proxyFor(uri);
        if (proxy != null) {
          return List.of(
              new Proxy(
                  Proxy.Type.HTTP,
                  new InetSocketAddress(
                      proxy.getHost(), proxy.getPort() < 0 ? 1080 : proxy.getPort())));
        }
        ProxySelector usual = ProxySelector.getDefault();
        return usual == null ? List.of(Proxy.NO_PROXY) : usual.select(uri);
      }

      @Override
      public void connectFailed(URI uri, SocketAddress address, IOException failure) {}
    };
  }

  boolean isDirect(URI uri) {
    return proxies().select(uri).equals(List.of(Proxy.NO_PROXY));
  }

  Optional<Netrc.Login> proxyLogin(URI uri) {
    return Optional.ofNullable(proxyFor(uri)).flatMap(Netrc.Login::of);
  }

  /** As curl chooses it. */
  private @Nullable URI proxyFor(URI uri) {
    String own =
        uri.getScheme().equals("http")
            ? environment.getOrDefault("http_proxy", "")
            : variable("https_proxy");
    String proxy = own.isEmpty() ? variable("all_proxy") : own;
    if (proxy.isEmpty()) {
      return null;
    }
    String host = "." + uri.getHost().toLowerCase(Locale.ROOT).replaceAll("[\\[\\]]", "");
    for (String exempt :
        SettingValues.words(variable("no_proxy").toLowerCase(Locale.ROOT).replace(',', ' '))) {
      if (exempt.equals("*") || host.endsWith(exempt.startsWith(".") ? exempt : "." + exempt)) {
        return null;
      }
    }
    try {
      URI parsed = new URI(proxy.contains("://") ? proxy : "http://" + proxy);
      if ("http".equals(parsed.getScheme()) && parsed.getHost() != null) {
        return parsed;
      }
    } catch (URISyntaxException e) {
      // Its message would show the credentials.
    }
    throw new StoreException(
        "cannot use the proxy '"
            + Http.redact(proxy.contains("://") ? proxy : "http://" + proxy)
            + "': it must be an http:// URL");
  }

  private String variable(String name) {
    return environment.getOrDefault(
        name, environment.getOrDefault(name.toUpperCase(Locale.ROOT), ""));
  }

  @Override
  public synchronized void close() {
    byScheme.values().forEach(HttpClient::shutdownNow);
    byScheme.values().forEach(HttpClient::close);
    workers.shutdownNow();
    try {
      for (Thread thread : threads) {
        thread.join(Duration.ofSeconds(1).toMillis());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
