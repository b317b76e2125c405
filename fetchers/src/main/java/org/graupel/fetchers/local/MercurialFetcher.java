package org.graupel.fetchers.local;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.graupel.fetchers.archive.SafeExtractor;
import org.graupel.fetchers.download.Archives;
import org.graupel.fetchers.scheme.RefNames;
import org.graupel.fetchers.spi.FetchCache;
import org.graupel.fetchers.spi.FetchContext;
import org.graupel.fetchers.spi.InputFetcher;
import org.graupel.http.FileTransfer;
import org.graupel.store.ContentAddress;
import org.graupel.store.Fetcher;
import org.graupel.store.Input;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;

/** The type {@code hg}, through the host's Mercurial. */
public final class MercurialFetcher implements InputFetcher {

  @Override
  public Fetcher.Fetched fetch(Input input, FetchContext context) throws InterruptedException {
    String url = input.required("url");
    Path local = url.startsWith("file:") ? FileTransfer.fileOf(url) : null;
    try {
      if (local != null
          && input.text("ref").isEmpty()
          && input.text("rev").isEmpty()
          && Files.exists(local.resolve(".hg"))
          && !hg(context, local, "status", "--modified", "--added", "--removed").isEmpty()) {
        context.dirty("Mercurial tree '" + local + "' is unclean");
        TrackedFiles files = new TrackedFiles();
        for (String name :
            hg(
                    context,
                    local,
                    "status",
                    "--clean",
                    "--modified",
                    "--added",
                    "--no-status",
                    "--print0")
                .split("\0", -1)) {
          files.add(name);
        }
        return new Fetcher.Fetched(
            context.add(FetchContext.nameOf(input), local, files),
            input.with("ref", hg(context, local, "branch").strip()));
      }
      return commit(
          input,
          local == null ? url : local.toString(),
          local != null && Files.exists(local),
          context);
    } catch (IOException e) {
      throw StoreException.of("fetching '" + FileTransfer.redact(url) + "'", e);
    }
  }

  private static Fetcher.Fetched commit(
      Input input, String source, boolean isLocal, FetchContext context)
      throws IOException, InterruptedException {
    String rev = RefNames.of(input);
    String wanted = rev != null ? rev : input.text("ref").orElse("default");
    String name = FetchContext.nameOf(input);
    FetchCache.Entry entry = context.cache().get("hg", source, wanted);
    StorePath path =
        entry != null && (rev != null || (entry.fresh() && !isLocal))
            ? context.recall(entry, name)
            : null;
    if (entry == null || path == null) {
      entry =
          context
              .cache()
              .put(
                  context
                      .cache()
                      .inFolder(
                          "hg", source, clone -> export(context, source, clone, wanted, name)),
                  "hg",
                  source,
                  wanted);
      path = context.store().directory().parse(entry.text("path"));
    }
    return new Fetcher.Fetched(
        path,
        input
            .with("rev", entry.text("rev"))
            .with("ref", entry.text("branch"))
            .with("revCount", entry.number("revCount")));
  }

  private static Map<String, String> export(
      FetchContext context, String source, Path clone, String wanted, String name)
      throws IOException, InterruptedException {
    if (!Files.exists(clone.resolve(".hg"))) {
      hg(context, Files.createDirectories(clone), "init");
    } else if (Files.exists(clone.resolve(".hg/store/journal"))) {
      hg(context, clone, "recover");
    }
    if (!RefNames.isHash(wanted)
        || hg(context, clone, "log", "--rev=id('" + wanted + "')", "--template", "{node}")
            .isEmpty()) {
      context.fileTransfer().checkReachable(source);
      checkRedirects(context, source);
      hg(context, clone, "pull", "--", source);
    }
    // Quoted, so that Mercurial does not parse the name as a revset.
    String[] found =
        hg(context, clone, "log", "--rev='" + wanted + "'", "--template", "{node} {rev} {branch}")
            .split(" ", 3);
    if (found.length < 3) {
      throw new StoreException(
          "Mercurial repository '"
              + FileTransfer.redact(source)
              + "' has no revision '"
              + wanted
              + "'");
    }
    StorePath path =
        context.add(
            name,
            ContentAddress.Method.NAR,
            scratch -> {
              Path archive = clone.resolve("export.tar");
              try {
                hg(
                    context,
                    clone,
                    "--config",
                    "ui.archivemeta=false",
                    "archive",
                    "--rev",
                    found[0],
                    "--type",
                    "tar",
                    "--prefix",
                    "tree",
                    "export.tar");
                SafeExtractor tree = context.extractor(scratch.resolve("archive"));
                Archives.unpack(archive, tree);
                return tree.root().resolve("tree");
              } finally {
                Files.deleteIfExists(archive);
              }
            });
    return Map.of(
        "path",
        context.store().directory().print(path),
        "rev",
        found[0],
        "revCount",
        found[1],
        "branch",
        found[2]);
  }

  /** Mercurial follows any redirect of its first request, so that request is tried here before. */
  private static void checkRedirects(FetchContext context, String source)
      throws InterruptedException {
    if (context.scope().redirectCheck() != null && source.matches("(?is)https?://.*")) {
      try {
        context
            .fileTransfer()
            .send(
                context.request(source.replaceFirst("(?s)[?#].*", "") + "?cmd=capabilities"),
                _ -> true);
      } catch (FileTransfer.Failure e) {
        // A login that only Mercurial knows is no fault.
        if (e.status() != 401) {
          throw e;
        }
      }
    }
  }

  private static String hg(FetchContext context, Path repository, String... words)
      throws IOException, InterruptedException {
    List<String> command = new ArrayList<>(List.of("hg", "--noninteractive"));
    command.addAll(List.of(words));
    Map<String, String> environment = new HashMap<>(context.environment());
    environment.put("HGPLAIN", "");
    HostCommand.Result result =
        HostCommand.run(command, repository, environment, "")
            .orElseThrow(
                () ->
                    new StoreException(
                        "fetching from Mercurial needs the program 'hg'; install the package 'mercurial'"));
    if (result.status() != 0) {
      throw new StoreException("'hg' failed: " + FileTransfer.redact(result.errors().strip()));
    }
    return result.output();
  }
}
