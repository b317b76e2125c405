package org.graupel.store.remote;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.graupel.store.StoreContext;
import org.graupel.store.StoreException;
import org.graupel.store.StoreUri;
import org.graupel.store.internal.CacheStore;
import org.graupel.store.internal.SettingValues;
import org.graupel.store.internal.http.Http;
import org.graupel.store.internal.http.Reply;
import org.graupel.store.internal.http.Request;

/** A cache on a web server, which is written with {@code PUT}. */
final class HttpFiles implements CacheFiles {
  /** A bucket that may not be listed answers 403 for what it lacks. */
  private static final Set<Integer> MISSING = Set.of(403, 404, 410);

  private final String root;
  private final Http http;
  private volatile boolean hasAnswered;

  HttpFiles(StoreUri uri, StoreContext context) {
    // The location has been decoded, and must be a URL again.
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
    http =
        new Http(
            new SettingValues(context.settings()),
            context.environment(),
            context.warnings()::accept);
  }

  @Override
  public String url() {
    return Http.redact(root);
  }

  @Override
  public boolean isFar() {
    return true;
  }

  @Override
  public boolean read(String name, CacheStore.Reader reader) throws InterruptedException {
    try {
      send(
          Request.get(root + "/" + name),
          reply -> {
            try (InputStream in = decoded(reply)) {
              reader.read(in);
            }
            return true;
          });
      return true;
    } catch (Http.Failure e) {
      if (MISSING.contains(e.status())) {
        hasAnswered = true;
        return false;
      }
      throw new CacheStore.Unreachable(requireNonNull(e.getMessage()), e);
    }
  }

  /** Buckets send what was stored compressed as it is, unasked. */
  private static InputStream decoded(Reply reply) throws IOException {
    String encoding = reply.header("content-encoding").toLowerCase(Locale.ROOT);
    return encoding.isEmpty() || encoding.equals("identity")
        ? reply.body()
        : Compression.named(encoding.replace("x-gzip", "gzip")).decompress(reply.body());
  }

  @Override
  public void write(String name, Path contents, String type) throws InterruptedException {
    send(
        new Request("PUT", root + "/" + name, Map.of("Content-Type", type), Map.of(), contents),
        reply -> reply.body().transferTo(OutputStream.nullOutputStream()) >= 0);
  }

  /** A host that has never been there is not waited for, since that would hold up every command. */
  private void send(Request request, Http.Reader<Boolean> reader) throws InterruptedException {
    http.send(request, reader, hasAnswered);
    hasAnswered = true;
  }

  @Override
  public void close() {
    http.close();
  }
}
