package org.graupel.fetchers.git;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.eclipse.jgit.lib.ObjectId;
import org.graupel.fetchers.archive.SafeExtractor;
import org.graupel.fetchers.spi.FetchCache;
import org.graupel.fetchers.spi.FetchContext;
import org.graupel.fetchers.spi.InputFetcher;
import org.graupel.http.FileTransfer;
import org.graupel.store.ContentAddress;
import org.graupel.store.Fetcher;
import org.graupel.store.Input;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.util.IoErrors;
import org.jspecify.annotations.Nullable;

/** The type {@code git}. */
public final class GitFetcher implements InputFetcher {
  /** For {@code ServiceLoader}. */
  public GitFetcher() {}

  @Override
  public Fetcher.Fetched fetch(Input input, FetchContext context) throws InterruptedException {
    if (input.flag("exportIgnore") && input.flag("submodules")) {
      throw new StoreException("'exportIgnore' cannot be combined with 'submodules'");
    }
    CommitVerifier verifier = CommitVerifier.of(input, context);
    JGitSetup.prepare();
    GitUrl origin = GitUrl.of(input.required("url"), context);
    try {
      if (origin.hasWorkingTree() && input.text("ref").isEmpty() && input.text("rev").isEmpty()) {
        return WorkingTree.fetch(input, requireNonNull(origin.local()), verifier, context);
      }
      return commit(input, origin, verifier, context);
    } catch (IOException
        | IllegalArgumentException
        | org.eclipse.jgit.errors.LargeObjectException
        | org.eclipse.jgit.errors.RevWalkException
        | org.eclipse.jgit.api.errors.JGitInternalException e) {
      if (Thread.interrupted()) {
        throw new InterruptedException();
      }
      throw new StoreException("Failed to fetch git repository '" + origin + "': " + reason(e), e);
    }
  }

  private static String reason(Exception failure) {
    // JGit wraps a failed transfer in a message that hides its cause.
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof FileTransfer.Failure) {
        return String.valueOf(cause.getMessage());
      }
    }
    return FileTransfer.redact(
        failure instanceof IOException e
            ? IoErrors.describe(e, "")
            : String.valueOf(failure.getMessage()));
  }

  private static Fetcher.Fetched commit(
      Input input, GitUrl origin, @Nullable CommitVerifier verifier, FetchContext context)
      throws IOException, InterruptedException {
    String pinned = input.text("rev").map(rev -> rev.toLowerCase(Locale.ROOT)).orElse(null);
    GitRepository remote = new GitRepository(origin, context);
    String ref = input.text("ref").orElse(null);
    ref = ref != null ? ref : remote.defaultRef(pinned != null, input.flag("shallow"));
    String rev =
        pinned != null ? pinned : remote.resolve(ref, input.flag("shallow"), input.flag("allRefs"));
    if (!ObjectId.isId(rev)) {
      throw new StoreException("'" + rev + "' is not the SHA-1 of a Git commit");
    }
    String name = FetchContext.nameOf(input);
    String[] key = {
      "git-tree",
      origin.url(),
      rev,
      input.flag("shallow")
          + " "
          + input.flag("submodules")
          + " "
          + input.flag("exportIgnore")
          + (input.flag("lfs") ? " lfs" : "")
          + (verifier == null ? "" : " " + verifier.keys())
    };
    FetchCache.Entry entry = context.cache().get(key);
    StorePath path = context.recall(entry, name);
    if (entry == null || path == null) {
      Map<String, String> facts = new HashMap<>();
      CommitExporter.ExportOptions options =
          new CommitExporter.ExportOptions(
              ObjectId.fromString(rev),
              ref,
              input.flag("shallow"),
              input.flag("submodules"),
              input.flag("exportIgnore"),
              input.flag("lfs"),
              verifier);
      path =
          context.add(
              name,
              ContentAddress.Method.NAR,
              scratch -> {
                SafeExtractor tree = context.extractor(scratch.resolve("tree"));
                facts.putAll(new CommitExporter(context, tree).write(origin, options, "", 0));
                return tree.root();
              });
      facts.put("path", context.store().directory().print(path));
      entry = context.cache().put(facts, key);
    }
    Input locked =
        input.with("ref", ref).with("rev", rev).with("lastModified", entry.number("lastModified"));
    return new Fetcher.Fetched(
        path, input.flag("shallow") ? locked : locked.with("revCount", entry.number("revCount")));
  }
}
