package org.graupel.http;

import java.io.IOException;
import java.net.ConnectException;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.nio.channels.UnresolvedAddressException;
import java.nio.file.NoSuchFileException;
import java.security.cert.CertificateException;
import java.util.Set;
import java.util.regex.Pattern;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLPeerUnverifiedException;
import org.apache.hc.client5.http.ConnectTimeoutException;
import org.graupel.store.internal.util.IoErrors;
import org.jspecify.annotations.Nullable;

/** Why one attempt at a transfer failed, and whether another could succeed. */
final class AttemptFailure extends Exception {
  /** The 5xx statuses that are not worth retrying. */
  private static final Set<Integer> LASTING = Set.of(501, 505, 511);

  private static final Pattern REFUSED_TUNNEL = Pattern.compile("CONNECT refused.* ([0-9]{3})\\b");

  enum Kind {
    PERMANENT,
    TRANSIENT,
    /** No connection could be established. */
    UNREACHABLE
  }

  final Kind kind;

  /** The server's status, or 0 if it gave none. */
  final int status;

  /** The value of {@code Retry-After}, or empty. */
  final String retryAfter;

  /** The start of the response's body, or empty. */
  final String body;

  private AttemptFailure(String reason, Kind kind, int status, String retryAfter, String body) {
    super(reason, null, false, false);
    this.kind = kind;
    this.status = status;
    this.retryAfter = retryAfter;
    this.body = body;
  }

  static AttemptFailure of(Kind kind, String reason) {
    return new AttemptFailure(reason, kind, 0, "", "");
  }

  static AttemptFailure ofFile(IOException e) {
    int status = e instanceof NoSuchFileException ? 404 : 0;
    return new AttemptFailure(IoErrors.reason(e), Kind.PERMANENT, status, "", "");
  }

  static AttemptFailure ofStatus(int status, String retryAfter, String body) {
    boolean mayPass =
        status == 408 || status == 429 || (status >= 500 && !LASTING.contains(status));
    String hint = status == 407 ? " (the proxy wants a user and password, or other ones)" : "";
    return new AttemptFailure(
        "HTTP error " + status + hint,
        mayPass ? Kind.TRANSIENT : Kind.PERMANENT,
        status,
        retryAfter,
        body);
  }

  /** A failure before any response. */
  static AttemptFailure ofConnection(IOException e, HttpUrl url, @Nullable HttpUrl proxy) {
    String peer = proxy == null ? "'" + url.host() + "'" : "the proxy '" + proxy.host() + "'";
    for (Throwable cause = e; cause != null; cause = cause.getCause()) {
      java.util.regex.Matcher tunnel = REFUSED_TUNNEL.matcher(String.valueOf(cause.getMessage()));
      if (tunnel.find()) {
        return ofTunnel(Integer.parseInt(tunnel.group(1)), peer);
      } else if (cause instanceof UnknownHostException
          || cause instanceof UnresolvedAddressException) {
        return of(
            Kind.UNREACHABLE, "could not resolve " + (proxy == null ? "the host " : "") + peer);
      } else if (cause instanceof ConnectException
          || cause instanceof java.net.NoRouteToHostException
          || cause instanceof ConnectTimeoutException
          || String.valueOf(cause.getMessage()).contains("Network is unreachable")) {
        return of(Kind.UNREACHABLE, "could not connect to " + peer);
      } else if (cause instanceof SSLPeerUnverifiedException) {
        return of(Kind.PERMANENT, "the server's certificate is not for '" + url.host() + "'");
      } else if (cause instanceof CertificateException) {
        return of(Kind.PERMANENT, certificateFault(cause, url.host()));
      }
    }
    return of(Kind.TRANSIENT, e instanceof SocketTimeoutException ? "timed out" : reason(e));
  }

  /** A proxy refused CONNECT. Its status must not be mistaken for the server's, such as a 404. */
  static AttemptFailure ofTunnel(int status, String proxy) {
    AttemptFailure refusal = ofStatus(status, "", "");
    return of(refusal.kind, proxy + " refused to connect: " + refusal.getMessage());
  }

  private static String certificateFault(Throwable failure, String host) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof java.security.cert.CertificateExpiredException
          || cause instanceof java.security.cert.CertificateNotYetValidException) {
        return "the certificate of '" + host + "' has expired, or is not valid yet";
      }
    }
    return "the certificate of '" + host + "' is not trusted; 'ssl-cert-file' names those that are";
  }

  private static String reason(IOException e) {
    return (e instanceof SSLException ? "TLS failed: " : "") + IoErrors.reason(e);
  }
}
