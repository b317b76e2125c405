package org.graupel.fetchers.download;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.graupel.fetchers.spi.FetchCache;
import org.graupel.fetchers.spi.FetchContext;
import org.graupel.http.FileTransfer;
import org.graupel.http.Request;
import org.graupel.http.Response;
import org.graupel.store.Bytes;
import org.graupel.store.ContentAddress;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.util.FileTrees;
import org.jspecify.annotations.Nullable;

/**
 * Downloads files and archives into the store. A cached result is reused within {@code
 * tarball-ttl}, and revalidated by its ETag after that.
 */
public record Downloader(FetchContext context) {
  private static final Pattern IMMUTABLE =
      Pattern.compile("<([^>]*)>; rel=\"immutable\"", Pattern.CASE_INSENSITIVE);

  /**
   * A download in the store, with its {@code lastModified} and {@code immutable} URL if it has
   * them.
   */
  record Result(StorePath path, FetchCache.Entry entry) {}

  /** Downloads a file to a content-addressed store path. */
  public StorePath file(Request request, String name) throws InterruptedException {
    FetchCache.Entry known = context.cache().get("file", request.url(), name);
    StorePath had = context.recall(known, name);
    return refresh(
            request,
            had == null ? null : new Result(had, requireNonNull(known)),
            false,
            false,
            name,
            List.of("file", request.url(), name))
        .path();
  }

  /** The response of a forge's API. */
  String text(Request request) throws InterruptedException {
    try {
      return Files.readString(context.store().realPath(file(request, "source")), ISO_8859_1);
    } catch (IOException e) {
      throw StoreException.of(
          "reading the reply from '" + FileTransfer.redact(request.url()) + "'", e);
    }
  }

  /**
   * Downloads and unpacks an archive, stripping a single top-level directory. A {@code constant}
   * URL is never revalidated.
   */
  Result tarball(Request request, String name, boolean constant) throws InterruptedException {
    FetchCache.Entry known = context.cache().get("tarball", request.url());
    StorePath had = context.recall(known, name);
    return refresh(
        request,
        had == null ? null : new Result(had, requireNonNull(known)),
        constant,
        true,
        name,
        List.of("tarball", request.url()));
  }

  private Result refresh(
      Request request,
      @Nullable Result had,
      boolean constant,
      boolean unpack,
      String name,
      List<String> key)
      throws InterruptedException {
    // Local files are always read again: that is cheap, and users expect to see their edits.
    if (had != null && (constant || had.entry().fresh()) && !request.url().startsWith("file:")) {
      return had;
    }
    String tag = had == null ? "" : had.entry().text("etag");
    Map<String, String> facts = new HashMap<>();
    StorePath path;
    try {
      path =
          context.add(
              name,
              unpack ? ContentAddress.Method.NAR : ContentAddress.Method.FLAT,
              scratch -> {
                Path file = scratch.resolve("download");
                if (!context
                    .fileTransfer()
                    .send(
                        tag.isEmpty() ? request : request.with("If-None-Match", tag),
                        response -> save(response, tag, file, facts))) {
                  throw new Unchanged();
                }
                return unpack ? unpack(request.url(), file, scratch.resolve("tree"), facts) : file;
              });
    } catch (Unchanged e) {
      return new Result(
          requireNonNull(had).path(),
          context.cache().put(had.entry().facts(), key.toArray(String[]::new)));
    } catch (FileTransfer.Failure e) {
      if (had == null || request.url().startsWith("file:")) {
        throw e;
      }
      context.listener().warn(e.getMessage() + "; using cached version");
      return had;
    }
    facts.put("path", context.store().directory().print(path));
    return new Result(path, context.cache().put(facts, key.toArray(String[]::new)));
  }

  private static final class Unchanged extends RuntimeException {}

  /** Returns false on 304 Not Modified. GitHub answers 200 with the same ETag instead. */
  private boolean save(Response response, String tag, Path file, Map<String, String> facts)
      throws IOException {
    if (response.status() == 304 && tag.isEmpty()) {
      throw new IOException("the server answered 'not modified' unasked");
    } else if (response.status() == 304
        || (!tag.isEmpty() && tag.equals(response.header("etag")))) {
      return false;
    }
    facts.put("etag", response.header("etag"));
    response.headerSets().stream()
        .flatMap(headers -> Stream.of("link", "x-amz-meta-link").map(headers::allValues))
        .flatMap(List::stream)
        .map(IMMUTABLE::matcher)
        .filter(java.util.regex.Matcher::matches)
        .forEach(link -> facts.put("immutable", link.group(1)));
    if (!response.wasEncoded()) {
      Files.copy(response.body(), file, StandardCopyOption.REPLACE_EXISTING);
    } else {
      // Decoding a Content-Encoding can expand the data as an archive does, so apply the same
      // size limit.
      Path decoded = file.resolveSibling("decoded");
      FileTrees.delete(decoded);
      context.extractor(decoded).file(Bytes.utf8("file"), false, response.body());
      Files.move(decoded.resolve("file"), file, StandardCopyOption.REPLACE_EXISTING);
    }
    return true;
  }

  private Path unpack(String url, Path archive, Path root, Map<String, String> facts) {
    String action = "unpacking '" + FileTransfer.redact(url) + "'";
    try {
      facts.put(
          "lastModified", Long.toString(Archives.unpack(url, archive, context.extractor(root))));
      List<Path> top = FileTrees.children(root);
      return top.size() == 1 && Files.isDirectory(top.getFirst(), NOFOLLOW_LINKS)
          ? top.getFirst()
          : root;
    } catch (IOException e) {
      throw StoreException.of(action, e);
    } catch (StoreException e) {
      throw new StoreException(action + ": " + e.getMessage(), e);
    }
  }
}
