package org.graupel.store.internal.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.net.ConnectException;
import java.net.ProxySelector;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.UnknownHostException;
import java.net.http.HttpConnectTimeoutException;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpTimeoutException;
import java.nio.ByteBuffer;
import java.nio.channels.UnresolvedAddressException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.cert.CertificateException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.Flow;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Pattern;
import org.graupel.store.Bytes;
import org.graupel.store.StoreException;
import org.graupel.store.internal.FileNames;
import org.graupel.store.internal.IoErrors;
import org.graupel.store.internal.SettingValues;

/**
 * Transfers over {@code http}, {@code https} and {@code file}. It starts no thread until it is
 * used. Thread-safe.
 */
public final class Http implements AutoCloseable {
  private static final int MAX_REDIRECTS = 20;
  private static final long FIRST_PAUSE_MILLIS = 250;
  private static final long LONGEST_PAUSE_MILLIS = 60_000;
  private static final Set<Integer> REDIRECTS = Set.of(301, 302, 303, 307, 308);

  /** Errors of a server that asking again will not mend. */
  private static final Set<Integer> LASTING = Set.of(501, 505, 511);

  /** Hears of transfers, from any thread. No URL that it gets holds a credential. */
  public interface Listener {
    void warn(String message);

    /** The total is negative where it is not known. */
    default void progress(String url, long bytes, long total, boolean finished) {}
  }

  /** Reads a reply. If the transfer breaks meanwhile, it is called again with a new one. */
  @FunctionalInterface
  public interface Reader<T> {
    T read(Reply reply) throws IOException;
  }

  /** A transfer has failed for good. */
  public static final class Failure extends StoreException {
    private final int status;

    Failure(String message, int status) {
      super(message);
      this.status = status;
    }

    /** The server's last status, or 0 if it gave none. A missing file counts as 404. */
    public int status() {
      return status;
    }
  }

  /** One attempt has failed. */
  private static final class Setback extends Exception {
    final int status;
    final boolean mayPass;
    final long pauseMillis;

    /** Whether no connection came about. */
    boolean absent;

    Setback(String reason, int status, boolean mayPass, long pauseMillis) {
      super(reason);
      this.status = status;
      this.mayPass = mayPass;
      this.pauseMillis = pauseMillis;
    }
  }

  private record Answer(int status, HttpHeaders headers, Payload body) {}

  private final Clients clients;
  private final PlainClient plain;
  private final Netrc netrc;
  private final Listener listener;
  private final long attempts;
  private final Duration patience;
  private final String userAgent;

  public Http(SettingValues settings, Map<String, String> environment, Listener listener) {
    this.clients = new Clients(settings, environment);
    this.netrc = new Netrc(settings.text("netrc-file", ""));
    this.listener = listener;
    this.attempts = settings.number("download-attempts", 5);
    long stall = settings.number("stalled-download-timeout", 300);
    this.patience =
        Duration.ofSeconds(stall == 0 ? Integer.MAX_VALUE : Math.min(stall, Integer.MAX_VALUE));
    this.plain = new PlainClient(settings.number("connect-timeout", 15), patience);
    this.userAgent = ("Graupel Nix/2.34 " + settings.text("user-agent-suffix", "")).strip();
  }

  /** A URL without its user, password and the values of its query, any of which may be secret. */
  public static String redact(String url) {
    if (url.indexOf('@') < 0 && url.indexOf('=') < 0) {
      return url;
    }
    return url.replaceFirst("://[^/?#]*@", "://")
        .replaceAll(
            "(?i)([?&][^=&#]*(?:token|key|sig|secret|pass|auth|credential)[^=&#]*=)[^&#]*", "$1…");
  }

  /** The user and password for a host, if the netrc file has them. */
  public Optional<Netrc.Login> login(String host) {
    return netrc.find(host, true);
  }

  public ProxySelector proxies() {
    return clients.proxies();
  }

  /**
   * Gives the reader a reply of status 2xx or 304, after redirects.
   *
   * @throws Failure once the attempts are spent, or at a failure that will not pass
   */
  public <T> T send(Request request, Reader<T> reader) throws InterruptedException {
    return send(request, reader, true);
  }

  /** The same, but unless it is patient it tries only once to reach the host. */
  public <T> T send(Request request, Reader<T> reader, boolean patient)
      throws InterruptedException {
    String failed =
        "unable to "
            + (request.body() == null ? "download '" : "upload '")
            + redact(request.url())
            + "': ";
    for (int attempt = 1; ; attempt++) {
      try {
        return attempt(request, reader);
      } catch (IOException e) {
        throw StoreException.of("reading '" + redact(request.url()) + "'", e);
      } catch (Setback setback) {
        if (Thread.interrupted()) {
          throw new InterruptedException();
        } else if (!setback.mayPass || (setback.absent && !patient) || attempt >= attempts) {
          throw new Failure(failed + setback.getMessage(), setback.status);
        }
        long backOff = FIRST_PAUSE_MILLIS << Math.min(attempt - 1, 10);
        long pause =
            Math.min(
                LONGEST_PAUSE_MILLIS,
                Math.max(
                    setback.pauseMillis,
                    backOff + ThreadLocalRandom.current().nextLong(backOff / 2)));
        listener.warn(failed + setback.getMessage() + "; retrying in " + pause + " ms");
        Thread.sleep(pause);
      }
    }
  }

  private <T> T attempt(Request request, Reader<T> reader)
      throws IOException, InterruptedException, Setback {
    if (request.url().startsWith("file:") && request.body() == null) {
      return readFile(request, reader);
    }
    URI first = parse(request.url());
    List<HttpHeaders> heard = new ArrayList<>();
    URI uri = first;
    for (int hops = 0; hops <= MAX_REDIRECTS; hops++) {
      Answer answer = exchange(request, first, uri);
      HttpHeaders headers = answer.headers();
      heard.add(headers);
      int status = answer.status();
      try (Payload body = answer.body()) {
        if (status / 100 == 2 || status == 304) {
          return read(reader, new Reply(status, heard, body), body);
        }
        body.discard();
      }
      String location = headers.firstValue("location").orElse(null);
      if (location == null || !REDIRECTS.contains(status)) {
        long seconds =
            headers
                .firstValue("retry-after")
                .filter(text -> text.matches("[0-9]{1,6}"))
                .map(Long::parseLong)
                .orElse(0L);
        throw new Setback(
            "HTTP error " + status,
            status,
            status == 408 || status == 429 || (status >= 500 && !LASTING.contains(status)),
            seconds * 1000);
      }
      uri = follow(uri, location);
    }
    throw new Setback("more than " + MAX_REDIRECTS + " redirects", 0, false, 0);
  }

  /** A reader may wrap the failure of its stream in anything, so the stream is asked. */
  private static <T> T read(Reader<T> reader, Reply reply, Payload body)
      throws IOException, Setback {
    try {
      return reader.read(reply);
    } catch (IOException | StoreException e) {
      String fault = body.fault();
      if (fault != null) {
        throw new Setback(fault, 0, true, 0);
      }
      throw e;
    }
  }

  private Answer exchange(Request request, URI first, URI uri)
      throws InterruptedException, Setback {
    try {

      Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
      headers.put("User-Agent", userAgent);
      boolean home = origin(first).equals(origin(uri));
      netrc
          .find(uri.getHost(), home)
          .ifPresent(login -> headers.put("Authorization", login.basic()));
      if (home) {
        Netrc.Login.of(first).ifPresent(login -> headers.put("Authorization", login.basic()));
        headers.putAll(request.secrets());
      }
      clients.proxyLogin(uri).ifPresent(login -> headers.put("Proxy-Authorization", login.basic()));
      headers.putAll(request.headers());
      String shown = redact(request.url());
      if (request.method().equals("GET")
          && uri.getScheme().equals("http")
          && clients.isDirect(uri)) {
        PlainClient.Head head = plain.get(uri, headers);
        return new Answer(
            head.status(), head.headers(), new PlainBody(head, patience, shown, listener));
      }
      HttpRequest.Builder builder =
          HttpRequest.newBuilder(URI.create(uri.toString().replaceFirst("://[^/?#]*@", "://")));
      headers.forEach(builder::header);
      Path upload = request.body();
      if (upload == null) {
        builder.timeout(patience);
      }
      builder.method(
          request.method(),
          upload == null
              ? HttpRequest.BodyPublishers.noBody()
              : HttpRequest.BodyPublishers.ofFile(upload));
      HttpResponse<Flow.Publisher<List<ByteBuffer>>> response =
          clients.of(uri).send(builder.build(), HttpResponse.BodyHandlers.ofPublisher());
      long length =
          PlainBody.number(response.headers().firstValue("content-length").orElse(""), 10);
      return new Answer(
          response.statusCode(),
          response.headers(),
          new Body(response.body(), patience, length, shown, listener));
    } catch (IllegalArgumentException e) {
      // Its message would quote the value, which may be a token.
      throw new Setback(
          "a header or credential holds a character that HTTP does not allow", 0, false, 0);
    } catch (IOException e) {
      Setback setback = setback(e, uri);
      setback.absent =
          e instanceof ConnectException
              || e instanceof UnknownHostException
              || e instanceof HttpConnectTimeoutException;
      throw setback;
    }
  }

  private static Setback setback(IOException e, URI uri) {
    for (Throwable cause = e; cause != null; cause = cause.getCause()) {
      if (cause instanceof UnresolvedAddressException || cause instanceof UnknownHostException) {
        return new Setback("could not resolve the host '" + uri.getHost() + "'", 0, true, 0);
      } else if (cause instanceof CertificateException) {
        return new Setback(
            "the certificate of '"
                + uri.getHost()
                + "' is not trusted; 'ssl-cert-file' names those that are",
            0,
            false,
            0);
      }
    }
    String reason =
        e instanceof HttpTimeoutException
            ? "timed out"
            : e instanceof ConnectException
                ? "could not connect to '" + uri.getHost() + "'"
                : IoErrors.reason(e);
    return new Setback(reason, 0, true, 0);
  }

  private static <T> T readFile(Request request, Reader<T> reader) throws IOException, Setback {
    InputStream in;
    try {
      in = Files.newInputStream(fileOf(request.url()));
    } catch (IOException e) {
      throw new Setback(IoErrors.reason(e), e instanceof NoSuchFileException ? 404 : 0, false, 0);
    }
    try (in) {
      return reader.read(new Reply(200, List.of(), in));
    }
  }

  /** The file of a {@code file:} URL. */
  public static Path fileOf(String url) {
    String path = url.replaceFirst("^file:(//(localhost)?)?", "").replaceFirst("(?s)[?#].*", "");
    if (!path.startsWith("/")) {
      throw new StoreException("'" + url + "' must use an absolute path");
    }
    String bytes =
        Pattern.compile("%([0-9A-Fa-f]{2})")
            .matcher(new String(Bytes.utf8(path).unsafeArray(), ISO_8859_1))
            .replaceAll(
                escape ->
                    java.util.regex.Matcher.quoteReplacement(
                        Character.toString(Integer.parseInt(escape.group(1), 16))));
    return FileNames.toPath(FileSystems.getDefault(), Bytes.unsafeWrap(bytes.getBytes(ISO_8859_1)))
        .normalize();
  }

  private static URI follow(URI from, String location) throws Setback {
    try {
      return parse(from.resolve(escape(location)).toString());
    } catch (IllegalArgumentException e) {
      throw new Setback("the server redirects to a malformed URL", 0, false, 0);
    }
  }

  private static URI parse(String url) throws Setback {
    try {
      URI uri = new URI(escape(url));
      if (uri.getHost() != null
          && ("http".equals(uri.getScheme()) || "https".equals(uri.getScheme()))) {
        return uri;
      }
    } catch (URISyntaxException e) {
      // Its message would show the credentials.
    }
    throw new Setback("'" + redact(url) + "' is not an http or https URL", 0, false, 0);
  }

  /** Escapes what curl lets through and Java does not. */
  private static String escape(String url) {
    StringBuilder escaped = new StringBuilder();
    for (byte b : Bytes.utf8(url).unsafeArray()) {
      escaped.append(
          b <= ' ' || "\"<>\\^`{|}".indexOf(b) >= 0
              ? "%" + HexFormat.of().withUpperCase().toHexDigits(b)
              : Character.toString(b));
    }
    return escaped.toString();
  }

  private static String origin(URI uri) {
    return uri.getScheme() + "://" + uri.getHost().toLowerCase(Locale.ROOT) + ":" + uri.getPort();
  }

  @Override
  public void close() {
    try (clients) {
      plain.close();
    }
  }
}
