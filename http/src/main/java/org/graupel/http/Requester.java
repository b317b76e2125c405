package org.graupel.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.net.http.HttpHeaders;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.hc.core5.http.ConnectionClosedException;
import org.graupel.store.StoreException;
import org.graupel.store.internal.settings.NixSettings;
import org.jspecify.annotations.Nullable;

/** Makes one attempt at a request: picks credentials and a proxy, and follows redirects. */
final class Requester implements AutoCloseable {
  private static final int MAX_REDIRECTS = 20;
  private static final Set<Integer> REDIRECTS = Set.of(301, 302, 303, 307, 308);

  /** How much of an error's body is shown. */
  private static final int MAX_EXCERPT = 2048;

  private static final Pattern HEADER_NAME = Pattern.compile("[\\w!#$%&'*+.^`|~-]+");

  /**
   * A response with status 2xx or 304, whose body is yet to be read.
   *
   * @param headerSets the headers of each redirect, and last those of the response
   */
  record Response(Exchange.Head head, List<HttpHeaders> headerSets, Exchange exchange) {}

  private final HttpClientFactory clients;
  private final Proxies proxies;
  private final Netrc netrc;
  private final String userAgent;
  private volatile boolean hasPooledConnections;

  Requester(NixSettings settings, TlsContexts tls, Proxies proxies, Netrc netrc) {
    this.clients = new HttpClientFactory(settings, tls);
    this.proxies = proxies;
    this.netrc = netrc;
    this.userAgent = ("Graupel Nix/2.34 " + settings.text("user-agent-suffix", "")).strip();
  }

  Response open(Request request) throws AttemptFailure, InterruptedException {
    HttpUrl first = HttpUrl.parse(request.url()).orElse(null);
    if (first == null) {
      throw permanent("'" + FileTransfer.redact(request.url()) + "' is not an http or https URL");
    }
    List<HttpHeaders> headerSets = new ArrayList<>();
    HttpUrl url = first;
    for (int hops = 0; hops <= MAX_REDIRECTS; hops++) {
      Map<String, String> headers = headers(request, first, url);
      boolean home = url.origin().equals(first.origin());
      Response response = exchange(request, url, headers, home ? request.identity() : null);
      Exchange.Head head = response.head();
      headerSets.add(head.headers());
      if (head.status() / 100 == 2 || head.status() == 304) {
        return new Response(head, headerSets, response.exchange());
      }
      String excerpt = excerpt(response, secretsIn(headers, request));
      String location = head.header("location");
      if (location.isEmpty() || !REDIRECTS.contains(head.status())) {
        throw AttemptFailure.ofStatus(head.status(), head.header("retry-after"), excerpt);
      }
      // Header bytes arrive as Latin-1 characters.
      url =
          url.resolve(HttpUrl.escape(location.getBytes(ISO_8859_1)))
              .orElseThrow(() -> permanent("the target of a redirect is not an http or https URL"));
      if (request.redirectCheck() != null) {
        request.redirectCheck().accept(url.toString());
      }
    }
    throw permanent("more than " + MAX_REDIRECTS + " redirects");
  }

  private Map<String, String> headers(Request request, HttpUrl first, HttpUrl url)
      throws AttemptFailure {
    Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    headers.put("User-Agent", userAgent);
    headers.put("Accept", "*/*");
    if (request.body() == null && !request.headers().containsKey("Range")) {
      headers.put("Accept-Encoding", ContentEncoding.ACCEPTED);
    }
    boolean home = first.origin().equals(url.origin());
    Netrc.Login given = url.login() != null ? url.login() : home ? first.login() : null;
    // A user without a password picks an entry of the netrc file.
    Optional<Netrc.Login> stored =
        given == null || given.password().isEmpty()
            ? netrc.find(url.host(), given == null ? "" : given.user(), home)
            : Optional.empty();
    stored
        .or(() -> Optional.ofNullable(given))
        .ifPresent(login -> headers.put("Authorization", login.basic()));
    if (home) {
      headers.putAll(request.secrets());
    }
    headers.putAll(request.headers());
    for (Map.Entry<String, String> header : headers.entrySet()) {
      if (!HEADER_NAME.matcher(header.getKey()).matches()
          || header.getValue().chars().anyMatch(c -> (c < ' ' && c != '\t') || c == 0x7f)) {
        // The value is not quoted, since it may be a token.
        throw permanent("a header or credential holds a character that HTTP does not allow");
      }
    }
    return headers;
  }

  private Response exchange(
      Request request,
      HttpUrl url,
      Map<String, String> headers,
      @Nullable ClientCertificate identity)
      throws AttemptFailure, InterruptedException {
    HttpUrl proxy = proxies.select(url).orElse(null);
    // A server may close a pooled connection just as it is reused. That does not count as a
    // failure.
    for (boolean mayBeStale = hasPooledConnections; ; mayBeStale = false) {
      Exchange exchange = clients.start(request, url, headers, proxy, identity);
      try {
        Exchange.Head head = exchange.awaitHead();
        if (proxy != null && exchange.isRefusedTunnel()) {
          exchange.close();
          throw AttemptFailure.ofTunnel(head.status(), "the proxy '" + proxy.host() + "'");
        }
        hasPooledConnections = true;
        return new Response(head, List.of(), exchange);
      } catch (InterruptedException e) {
        exchange.close();
        throw e;
      } catch (IOException e) {
        exchange.close();
        boolean hungUp =
            e instanceof ConnectionClosedException
                || e.getClass() == java.net.SocketException.class;
        if (!mayBeStale || !hungUp) {
          throw AttemptFailure.ofConnection(e, url, proxy);
        }
      }
    }
  }

  private static List<String> secretsIn(Map<String, String> headers, Request request) {
    return Stream.concat(
            Stream.of(headers.getOrDefault("Authorization", "")),
            request.secrets().values().stream())
        .map(value -> value.substring(value.lastIndexOf(' ') + 1))
        .filter(value -> value.length() > 3)
        .toList();
  }

  /** The start of an error's body, fit for a terminal. Reading it also frees the connection. */
  private static String excerpt(Response response, List<String> secrets) {
    try (Exchange body = response.exchange();
        InputStream in = ContentEncoding.decode(response.head().header("content-encoding"), body)) {
      byte[] start = in.readNBytes(MAX_EXCERPT);
      String text = new String(start, UTF_8);
      for (String secret : secrets) {
        text = text.replace(secret, "…");
      }
      String more = start.length == MAX_EXCERPT ? "…" : "";
      return text.contains("\0") ? "" : text.replaceAll("[\\p{Cc}&&[^\n\t]]", "").strip() + more;
    } catch (IOException | StoreException e) {
      return "";
    }
  }

  private static AttemptFailure permanent(String reason) {
    return AttemptFailure.of(AttemptFailure.Kind.PERMANENT, reason);
  }

  @Override
  public void close() {
    clients.close();
  }
}
