package org.graupel.http;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import org.graupel.store.StoreException;
import org.graupel.store.internal.settings.NixSettings;
import org.graupel.store.internal.util.InterruptibleFiles;
import org.graupel.store.internal.util.PathCodec;

/**
 * Transfers over {@code http}, {@code https} and {@code file}. It starts no thread until it is
 * used. Thread-safe.
 */
public final class FileTransfer implements AutoCloseable {
  /** Receives progress and warnings, from any thread. The URLs that it gets hold no credentials. */
  public interface Listener {
    void warn(String message);

    /** The total is negative where it is not known. */
    default void progress(String url, long bytes, long total, boolean finished) {}
  }

  /**
   * Reads a response. If the transfer breaks and is retried, it is called again with the new
   * response.
   */
  @FunctionalInterface
  public interface Reader<T> {
    T read(Response response) throws IOException;
  }

  /** A transfer has failed, and will not be retried. */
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

  private final Proxies proxies;
  private final TlsContexts tls;
  private final Netrc netrc;
  private final Requester requester;
  private final Listener listener;
  private final boolean offline;
  private final long attempts;
  private final long bytesPerSecond;

  public FileTransfer(NixSettings settings, Map<String, String> environment, Listener listener) {
    this.proxies = new Proxies(environment);
    this.tls = new TlsContexts(settings, environment);
    this.netrc = new Netrc(settings.text("netrc-file", ""));
    this.requester = new Requester(settings, tls, proxies, netrc);
    this.listener = listener;
    this.offline = settings.flag("offline", false);
    this.attempts = settings.number("download-attempts", 5);
    this.bytesPerSecond = Math.min(settings.number("download-speed", 0), 1L << 40) << 10;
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
    return netrc.find(host, "", true);
  }

  /** A new context that trusts the configured certificates. */
  public SSLContext tlsContext() {
    return tls.create(null);
  }

  /**
   * Sends a request, follows redirects, and gives the reader a response of status 2xx or 304.
   *
   * @throws Failure after the last attempt, or at once if retrying cannot help
   */
  public <T> T send(Request request, Reader<T> reader) throws InterruptedException {
    return send(request, reader, true);
  }

  /**
   * Like {@link #send(Request, Reader)}, but without {@code patient} an unreachable host is not
   * retried.
   */
  public <T> T send(Request request, Reader<T> reader, boolean patient)
      throws InterruptedException {
    checkReachable(request.url());
    Retries retries = new Retries(request, attempts, listener);
    while (true) {
      try {
        return request.url().startsWith("file:") && request.body() == null
            ? readFile(request, reader)
            : attempt(request, reader, retries);
      } catch (IOException e) {
        throw StoreException.of("reading '" + redact(request.url()) + "'", e);
      } catch (AttemptFailure failure) {
        if (Thread.interrupted()) {
          throw new InterruptedException();
        } else if (!retries.allowsAnotherAfter(failure)
            || (failure.kind == AttemptFailure.Kind.UNREACHABLE && !patient)) {
          throw retries.giveUp(failure);
        }
        retries.pauseAfter(failure, 0);
      }
    }
  }

  /** Throws if the setting {@code offline} forbids this URL. */
  public void checkReachable(String url) {
    if (offline && !url.startsWith("file:") && !url.startsWith("/")) {
      throw new Failure("cannot fetch '" + redact(url) + "' while offline", 0);
    }
  }

  private <T> T attempt(Request request, Reader<T> reader, Retries retries)
      throws IOException, InterruptedException, AttemptFailure {
    Requester.Response response = requester.open(request);
    Exchange.Head head = response.head();
    ResponseBody body =
        new ResponseBody(
            response,
            headers -> requester.open(request.with(headers)),
            retries,
            redact(request.url()),
            listener,
            bytesPerSecond);
    String encodings = String.join(",", head.headers().allValues("content-encoding"));
    try (body;
        InputStream decoded = ContentEncoding.decode(encodings, body)) {
      return reader.read(new Response(head.status(), response.headerSets(), decoded));
    } catch (IOException | StoreException e) {
      AttemptFailure failure = body.failure();
      if (failure != null) {
        throw failure;
      }
      throw e;
    }
  }

  private static <T> T readFile(Request request, Reader<T> reader)
      throws IOException, AttemptFailure {
    InputStream in;
    try {
      in = InterruptibleFiles.open(fileOf(request.url()));
    } catch (IOException e) {
      throw AttemptFailure.ofFile(e);
    }
    try (in) {
      return reader.read(new Response(200, List.of(), in));
    }
  }

  /** The file of a {@code file:} URL. */
  public static Path fileOf(String url) {
    String path = url.replaceFirst("^file:(//(localhost)?)?", "").replaceFirst("(?s)[?#].*", "");
    if (!path.startsWith("/")) {
      throw new StoreException("'" + url + "' must use an absolute path");
    }
    return PathCodec.toPath(FileSystems.getDefault(), HttpUrl.unescape(path)).normalize();
  }

  @Override
  public void close() {
    requester.close();
  }
}
