package org.graupel.store.remote.cache;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.graupel.http.ClientCertificate;
import org.graupel.http.FileTransfer;
import org.graupel.http.HttpUrl;
import org.graupel.http.NarCompression;
import org.graupel.http.Request;
import org.graupel.store.StoreContext;
import org.graupel.store.StoreException;
import org.graupel.store.StoreUri;
import org.graupel.store.internal.settings.NixSettings;
import org.graupel.store.internal.spi.SubstituterStore;
import org.graupel.store.internal.util.PathCodec;
import org.jspecify.annotations.Nullable;

/** A cache on a web server, which is written with {@code PUT}. */
public final class HttpCacheBackend implements CacheBackend {
  private static final Set<Integer> MISSING = Set.of(404, 410);

  /**
   * An S3 bucket that forbids listing answers 403 for a missing file, so Nix treats these as
   * misses.
   */
  private static final Set<Integer> REFUSED = Set.of(401, 403);

  /** A segment that some server may take for "..". */
  private static final Pattern PARENT = Pattern.compile("(?i)(\\.|%2e){2}(/|\\\\|;|%2f|%5c|$)");

  private final String root;
  private final boolean confined;
  private final FileTransfer fileTransfer;
  private final @Nullable ClientCertificate identity;
  private final Consumer<String> warnings;
  private final AtomicBoolean warnedOfLogin = new AtomicBoolean();
  private final Map<String, String> parameters;

  public HttpCacheBackend(StoreUri uri, StoreContext context) {
    // StoreUri has decoded the location, so encode it again.
    String location =
        uri.location()
            .replaceAll("/+$", "")
            .replace("%", "%25")
            .replace("#", "%23")
            .replace("?", "%3F");
    if (location.isEmpty()) {
      throw new StoreException("store URI '" + uri + "' must name a host");
    }
    root = uri.scheme() + "://" + location.replaceAll("@(?=[^/]*@)", "%40");
    parameters = uri.parameters();
    confined = uri.flag("confined", false);
    identity = identity(uri);
    warnings = context.warnings();
    fileTransfer =
        new FileTransfer(
            new NixSettings(context.settings()), context.environment(), context.warnings()::accept);
  }

  private static @Nullable ClientCertificate identity(StoreUri uri) {
    String certificate = uri.parameters().getOrDefault("tls-certificate", "");
    String key = uri.parameters().getOrDefault("tls-private-key", "");
    if (certificate.contains("\0") || key.contains("\0")) {
      throw new StoreException("'tls-certificate' and 'tls-private-key' must name files");
    }
    return certificate.isEmpty()
        ? null
        : new ClientCertificate(
            PathCodec.hostPath(certificate), PathCodec.hostPath(key.isEmpty() ? certificate : key));
  }

  @Override
  public String url() {
    return FileTransfer.redact(root);
  }

  @Override
  public boolean isRemote() {
    return true;
  }

  @Override
  public boolean read(String name, SubstituterStore.Reader reader) throws InterruptedException {
    boolean isCacheInfo = name.equals(NarInfoCache.CACHE_INFO);
    try {
      // Do not retry a cache that cannot be reached at all: that would delay every command.
      return fileTransfer.send(
          request(name),
          response -> {
            reader.read(response.body());
            return true;
          },
          !isCacheInfo);
    } catch (FileTransfer.Failure e) {
      if (!MISSING.contains(e.status()) && (isCacheInfo || !REFUSED.contains(e.status()))) {
        throw new SubstituterStore.Unreachable(requireNonNull(e.getMessage()), e);
      } else if (e.status() == 401 && !warnedOfLogin.getAndSet(true)) {
        warnings.accept(
            "binary cache '"
                + url()
                + "' wants a login (HTTP error 401), so its paths count as missing");
      }
      return false;
    }
  }

  /** A {@code .narinfo} may name any URL, but only the cache's own server gets its credentials. */
  private Request request(String name) {
    HttpUrl base = HttpUrl.parse(root + "/").orElse(null);
    HttpUrl url = base == null ? null : base.resolve(name).orElse(null);
    if (base == null) {
      throw new StoreException("'" + url() + "' is not an http or https URL");
    } else if (url == null) {
      throw new StoreException(
          "binary cache '" + url() + "' names a file that is not at an http or https URL");
    }
    Request request = Request.get(url.toStringWithLogin());
    if (confined) {
      checkBelow(base, url.toString());
      request = request.withRedirectCheck(target -> checkBelow(base, target));
    }
    return url.origin().equals(base.origin()) ? request.withIdentity(identity) : request;
  }

  private void checkBelow(HttpUrl base, String target) {
    if (!target.startsWith(base.toString()) || PARENT.matcher(target).find()) {
      throw new StoreException(
          "access to '"
              + FileTransfer.redact(target)
              + "' is forbidden, since it is outside the binary cache '"
              + url()
              + "'");
    }
  }

  @Override
  public void write(String name, Path contents, String type) throws InterruptedException {
    String kind = name.endsWith(".narinfo") ? "narinfo" : name.startsWith("log/") ? "log" : "";
    String method = kind.isEmpty() ? "" : parameters.getOrDefault(kind + "-compression", "");
    if (method.isEmpty() || method.equals("none")) {
      put(Request.put(root + "/" + name, contents, type));
      return;
    }
    Path packed = contents.resolveSibling(contents.getFileName() + ".packed");
    try {
      try (OutputStream file = Files.newOutputStream(packed);
          OutputStream out =
              NarCompression.named(method)
                  .compress(file, NarCompression.USUAL, Files.size(contents))) {
        Files.copy(contents, out);
      }
      put(Request.put(root + "/" + name, packed, type).with("Content-Encoding", method));
      Files.delete(packed);
    } catch (IOException e) {
      throw StoreException.of("compressing '" + name + "'", e);
    }
  }

  private void put(Request request) throws InterruptedException {
    fileTransfer.send(
        request.withIdentity(identity),
        response -> response.body().transferTo(OutputStream.nullOutputStream()));
  }

  @Override
  public void close() {
    fileTransfer.close();
  }
}
