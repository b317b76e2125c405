package org.graupel.http;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLContext;
import org.apache.hc.client5.http.DnsResolver;
import org.apache.hc.client5.http.HttpRoute;
import org.apache.hc.client5.http.SystemDefaultDnsResolver;
import org.apache.hc.client5.http.auth.AuthSchemeFactory;
import org.apache.hc.client5.http.auth.UsernamePasswordCredentials;
import org.apache.hc.client5.http.config.ConnectionConfig;
import org.apache.hc.client5.http.config.RequestConfig;
import org.apache.hc.client5.http.config.TlsConfig;
import org.apache.hc.client5.http.cookie.CookieSpecFactory;
import org.apache.hc.client5.http.impl.async.CloseableHttpAsyncClient;
import org.apache.hc.client5.http.impl.async.HttpAsyncClients;
import org.apache.hc.client5.http.impl.auth.BasicScheme;
import org.apache.hc.client5.http.impl.nio.PoolingAsyncClientConnectionManagerBuilder;
import org.apache.hc.client5.http.nio.AsyncClientConnectionManager;
import org.apache.hc.client5.http.protocol.HttpClientContext;
import org.apache.hc.client5.http.ssl.DefaultClientTlsStrategy;
import org.apache.hc.client5.http.ssl.DefaultHostnameVerifier;
import org.apache.hc.client5.http.ssl.HostnameVerificationPolicy;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.config.Http1Config;
import org.apache.hc.core5.http.config.RegistryBuilder;
import org.apache.hc.core5.http.message.BasicHttpRequest;
import org.apache.hc.core5.http.nio.entity.FileEntityProducer;
import org.apache.hc.core5.http.nio.support.BasicRequestProducer;
import org.apache.hc.core5.http2.HttpVersionPolicy;
import org.apache.hc.core5.http2.config.H2Config;
import org.apache.hc.core5.io.CloseMode;
import org.apache.hc.core5.net.URIAuthority;
import org.apache.hc.core5.reactor.IOReactorConfig;
import org.apache.hc.core5.util.Timeout;
import org.graupel.store.StoreException;
import org.graupel.store.internal.settings.NixSettings;
import org.graupel.store.internal.util.Slf4j;
import org.jspecify.annotations.Nullable;

/**
 * Apache HttpClient, set up to do no more than exchange one request for one response. It is used
 * instead of the JDK's client, which sends a proxy no password without a JVM-wide flag and fails at
 * a server's limit on HTTP/2 streams. Thread-safe.
 */
final class HttpClientFactory implements AutoCloseable {
  private static final String PROXY = "graupel.proxy";
  private static final int BUFFER_SIZE = 1 << 16;

  /** The options that HttpClient sets per client, so that each combination needs its own. */
  private record Key(
      boolean secure, @Nullable ClientCertificate identity, @Nullable HttpUrl socksProxy) {}

  private final NixSettings settings;
  private final TlsContexts tls;
  private final Map<Key, CloseableHttpAsyncClient> clients = new HashMap<>();
  private final Set<Exchange> running = ConcurrentHashMap.newKeySet();
  private final List<Thread> threads = new CopyOnWriteArrayList<>();
  private boolean closed;

  HttpClientFactory(NixSettings settings, TlsContexts tls) {
    this.settings = settings;
    this.tls = tls;
  }

  /** Starts a request. The caller closes the exchange. */
  Exchange start(
      Request request,
      HttpUrl url,
      Map<String, String> headers,
      @Nullable HttpUrl proxy,
      @Nullable ClientCertificate identity) {
    boolean socks = proxy != null && proxy.scheme().startsWith("socks");
    CloseableHttpAsyncClient client =
        client(new Key(url.isSecure(), url.isSecure() ? identity : null, socks ? proxy : null));
    BasicHttpRequest message =
        new BasicHttpRequest(
            request.method(), url.scheme(), new URIAuthority(url.host(), url.port()), url.target());
    headers.forEach(message::addHeader);
    Path upload = request.body();
    Exchange exchange = new Exchange(running::remove);
    running.add(exchange);
    exchange.startedAs(
        client.execute(
            new BasicRequestProducer(
                message, upload == null ? null : new FileEntityProducer(upload.toFile(), null)),
            exchange.consumer(),
            context(socks ? null : proxy),
            exchange.callback()));
    return exchange;
  }

  private static HttpClientContext context(@Nullable HttpUrl proxy) {
    HttpClientContext context = HttpClientContext.create();
    if (proxy != null) {
      HttpHost host = new HttpHost("http", proxy.host(), proxy.port());
      context.setAttribute(PROXY, host);
      Netrc.Login login = proxy.login();
      if (login != null) {
        // Like curl, send the password without waiting for a challenge.
        BasicScheme scheme = new BasicScheme();
        scheme.initPreemptive(
            new UsernamePasswordCredentials(login.user(), login.password().toCharArray()));
        context.resetAuthExchange(host, scheme);
      }
    }
    return context;
  }

  private synchronized CloseableHttpAsyncClient client(Key key) {
    if (closed) {
      throw new StoreException("cannot download, since the engine or store is closed");
    }
    return clients.computeIfAbsent(key, this::create);
  }

  private CloseableHttpAsyncClient create(Key key) {
    Slf4j.startQuietly();
    CloseableHttpAsyncClient client =
        HttpAsyncClients.custom()
            .setConnectionManager(connections(key))
            .setIOReactorConfig(reactor(key.socksProxy()))
            .setThreadFactory(this::newThread)
            .setRoutePlanner(
                (target, context) -> {
                  boolean secure = target.getSchemeName().equals("https");
                  int port = target.getPort() >= 0 ? target.getPort() : secure ? 443 : 80;
                  HttpHost server =
                      new HttpHost(target.getSchemeName(), target.getHostName(), port);
                  return context.getAttribute(PROXY) instanceof HttpHost proxy
                      ? new HttpRoute(server, null, proxy, secure)
                      : new HttpRoute(server, null, secure);
                })
            .setDefaultRequestConfig(
                RequestConfig.custom()
                    .setConnectionRequestTimeout(Timeout.DISABLED)
                    .setProtocolUpgradeEnabled(false)
                    .build())
            .setHttp1Config(
                Http1Config.custom()
                    .setBufferSize(BUFFER_SIZE)
                    .setInitialWindowSize(Exchange.WINDOW)
                    .setMaxLineLength(100 << 10)
                    .setMaxHeaderCount(5000)
                    .build())
            .setH2Config(
                H2Config.custom()
                    .setPushEnabled(false)
                    .setInitialWindowSize(Exchange.WINDOW)
                    .build())
            .setDefaultAuthSchemeRegistry(RegistryBuilder.<AuthSchemeFactory>create().build())
            .setDefaultCookieSpecRegistry(RegistryBuilder.<CookieSpecFactory>create().build())
            .disableAuthCaching()
            .disableAutomaticRetries()
            .disableConnectionState()
            .disableContentCompression()
            .disableCookieManagement()
            .disableRedirectHandling()
            .build();
    client.start();
    return client;
  }

  /**
   * A connection carries one request at a time, also under HTTP/2. No stream limit is then ever
   * reached, and a slow reader holds up nobody else.
   */
  private AsyncClientConnectionManager connections(Key key) {
    long wanted = settings.number("http-connections", 25);
    int limit = wanted == 0 ? Integer.MAX_VALUE : Math.clamp(wanted, 1, Integer.MAX_VALUE);
    Timeout connecting = seconds("connect-timeout", 15);
    // Plain HTTP must not wait for a bundle of certificates to be parsed.
    SSLContext context = key.secure() ? tls.create(key.identity()) : null;
    HttpUrl socks = key.socksProxy();
    return PoolingAsyncClientConnectionManagerBuilder.create()
        .setMaxConnTotal(limit)
        .setMaxConnPerRoute(limit)
        .setDnsResolver(
            socks != null && socks.scheme().equals("socks5h")
                ? new ProxyResolves()
                : SystemDefaultDnsResolver.INSTANCE)
        .setTlsStrategy(
            context == null
                ? (_, _, _, _, _, _) -> false
                : new DefaultClientTlsStrategy(
                    context, HostnameVerificationPolicy.CLIENT, new DefaultHostnameVerifier()))
        .setDefaultConnectionConfig(
            ConnectionConfig.custom()
                .setConnectTimeout(connecting)
                .setSocketTimeout(seconds("stalled-download-timeout", 300))
                .build())
        .setDefaultTlsConfig(
            TlsConfig.custom()
                .setHandshakeTimeout(connecting)
                .setVersionPolicy(
                    settings.flag("http2", true)
                        ? HttpVersionPolicy.NEGOTIATE
                        : HttpVersionPolicy.FORCE_HTTP_1)
                .build())
        .build();
  }

  private IOReactorConfig reactor(@Nullable HttpUrl socks) {
    IOReactorConfig.Builder config =
        IOReactorConfig.custom()
            .setIoThreadCount(Math.min(Runtime.getRuntime().availableProcessors(), 4))
            .setSoTimeout(seconds("stalled-download-timeout", 300));
    if (socks != null) {
      config.setSocksProxyAddress(new InetSocketAddress(socks.host(), socks.port()));
      Netrc.Login login = socks.login();
      if (login != null) {
        config.setSocksProxyUsername(login.user()).setSocksProxyPassword(login.password());
      }
    }
    return config.build();
  }

  /** Zero means no limit, both in Nix and in the library. */
  private Timeout seconds(String setting, long otherwise) {
    return Timeout.ofSeconds(
        Math.min(settings.number(setting, otherwise), Integer.MAX_VALUE / 1000));
  }

  private Thread newThread(Runnable task) {
    Thread thread = Thread.ofPlatform().name("graupel-http").daemon().unstarted(task);
    threads.add(thread);
    return thread;
  }

  @Override
  public synchronized void close() {
    closed = true;
    running.forEach(exchange -> exchange.fail(new IOException("the engine or store was closed")));
    clients.values().forEach(client -> client.close(CloseMode.IMMEDIATE));
    boolean interrupted = Thread.interrupted();
    try {
      for (Thread thread : threads) {
        // The wait is bounded, since a thread that is blocked in a DNS look-up cannot be
        // interrupted.
        thread.join(TimeUnit.SECONDS.toMillis(2));
      }
    } catch (InterruptedException e) {
      interrupted = true;
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  /** Leaves host names for a SOCKS proxy to resolve. */
  private static final class ProxyResolves implements DnsResolver {
    @Override
    public List<InetSocketAddress> resolve(String host, int port) {
      return List.of(InetSocketAddress.createUnresolved(host, port));
    }

    @Override
    public InetAddress[] resolve(String host) throws UnknownHostException {
      throw new UnknownHostException(host);
    }

    @Override
    public String resolveCanonicalHostname(String host) {
      return host;
    }
  }
}
