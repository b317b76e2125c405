package org.graupel.fetchers.local;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.graupel.fetchers.spi.FetchContext;
import org.graupel.fetchers.spi.InputFetcher;
import org.graupel.store.Bytes;
import org.graupel.store.Fetcher;
import org.graupel.store.Input;
import org.graupel.store.Nar;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.util.FileTrees;
import org.graupel.store.internal.util.PathCodec;

/** The type {@code path}: a copy of a local tree. */
public final class PathFetcher implements InputFetcher {

  @Override
  public Fetcher.Fetched fetch(Input input, FetchContext context) {
    String text = input.required("path");
    if (!text.startsWith("/")) {
      throw new StoreException(
          "cannot fetch input 'path:" + text + "': a relative path has no base directory here");
    }
    Store store = context.store();
    Path tree = PathCodec.toPath(FileSystems.getDefault(), Bytes.utf8(text)).normalize();
    String logical = PathCodec.toBytes(tree).toText();
    StorePath owner = store.directory().enclosing(logical).filter(context::has).orElse(null);
    StorePath path = owner;
    long time = 0;
    if (owner == null
        || !owner.name().equals("source")
        || !store.directory().print(owner).equals(logical)) {
      if (owner != null) {
        tree =
            PathCodec.resolve(
                    store.realPath(owner),
                    Bytes.utf8("." + logical.substring(store.directory().print(owner).length())))
                .normalize();
      }
      path = context.add("source", tree, Nar.Filter.ALL);
      try {
        time = latestChange(tree);
      } catch (IOException e) {
        throw StoreException.of("reading '" + text + "'", e);
      }
    }
    return new Fetcher.Fetched(
        requireNonNull(path),
        input.with("lastModified", input.number("lastModified").orElse(time)));
  }

  private static long latestChange(Path file) throws IOException {
    BasicFileAttributes attributes = FileTrees.stat(file);
    long latest = attributes.lastModifiedTime().to(TimeUnit.SECONDS);
    for (Path child : attributes.isDirectory() ? FileTrees.children(file) : List.<Path>of()) {
      latest = Math.max(latest, latestChange(child));
    }
    return latest;
  }
}
