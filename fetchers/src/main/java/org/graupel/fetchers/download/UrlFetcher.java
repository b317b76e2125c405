package org.graupel.fetchers.download;

import java.nio.file.Files;
import java.nio.file.Path;
import org.graupel.fetchers.scheme.DownloadScheme;
import org.graupel.fetchers.scheme.Url;
import org.graupel.fetchers.spi.FetchContext;
import org.graupel.fetchers.spi.InputFetcher;
import org.graupel.http.FileTransfer;
import org.graupel.store.Fetcher;
import org.graupel.store.Input;
import org.graupel.store.Nar;
import org.graupel.store.StoreException;

/** The types {@code file} and {@code tarball}. */
public final class UrlFetcher implements InputFetcher {

  @Override
  public Fetcher.Fetched fetch(Input input, FetchContext context) throws InterruptedException {
    String url = input.required("url");
    String name = FetchContext.nameOf(input);
    Downloader downloader = new Downloader(context);
    if (input.type().equals("file")) {
      Path file = context.store().realPath(downloader.file(context.request(url), name));
      return new Fetcher.Fetched(context.add(name, file, Nar.Filter.ALL), input);
    } else if (url.startsWith("file:") && Files.isDirectory(FileTransfer.fileOf(url))) {
      boolean isGit = Files.exists(FileTransfer.fileOf(url).resolve(".git"));
      throw new StoreException(
          "tarball '"
              + FileTransfer.fileOf(url)
              + "' is a "
              + (isGit ? "Git repository; use 'git+file' as the scheme" : "directory, not a file"));
    }
    Downloader.Result result = downloader.tarball(context.request(url), name, false);
    Input locked = input;
    String immutable = result.entry().text("immutable");
    if (!immutable.isEmpty()) {
      // A server's Link header must not lock an input to a file on the user's machine.
      locked =
          immutable.startsWith("http") || immutable.startsWith("tarball+http")
              ? new DownloadScheme("tarball").fromUrl(Url.parse(immutable), true)
              : null;
      if (locked == null) {
        throw new StoreException("the 'Link' header of a tarball must name another tarball");
      }
    }
    long time = result.entry().number("lastModified");
    return new Fetcher.Fetched(
        result.path(),
        time == 0 || locked.number("lastModified").isPresent()
            ? locked
            : locked.with("lastModified", time));
  }
}
