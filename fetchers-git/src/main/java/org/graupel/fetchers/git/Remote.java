package org.graupel.fetchers.git;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.eclipse.jgit.errors.TransportException;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.Ref;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.storage.file.FileRepositoryBuilder;
import org.eclipse.jgit.transport.FetchConnection;
import org.eclipse.jgit.transport.RefSpec;
import org.eclipse.jgit.transport.TagOpt;
import org.eclipse.jgit.transport.Transport;
import org.graupel.fetchers.FetchCache;
import org.graupel.fetchers.FetchContext;
import org.graupel.store.StoreException;
import org.graupel.store.internal.FileTrees;

/**
 * The refs and commits of a repository. Those of another machine come by way of a clone in the
 * cache.
 */
record Remote(Origin origin, FetchContext context) {
  @FunctionalInterface
  interface Reader<T> {
    T read(Repository repository) throws IOException, InterruptedException;
  }

  /** What HEAD stands for. For a pinned commit, any earlier answer will do. */
  String defaultRef(boolean pinned) throws IOException, InterruptedException {
    if (origin.local() != null) {
      try (Repository repository = origin.open()) {
        return repository.exactRef(Constants.HEAD).getTarget().getName();
      }
    }
    return ask(Constants.HEAD, pinned).text("ref");
  }

  /** The commit that a branch or tag names now, or named within {@code tarball-ttl}. */
  String resolve(String ref) throws IOException, InterruptedException {
    if (origin.local() == null) {
      return ask(ref, false).text("rev");
    }
    try (Repository repository = origin.open()) {
      ObjectId commit = repository.resolve(ref + "^{commit}");
      if (commit == null) {
        throw noSuchRef(ref);
      }
      return commit.name();
    }
  }

  private FetchCache.Entry ask(String ref, boolean anyAge)
      throws IOException, InterruptedException {
    FetchCache.Entry known = context.cache().get("git-ref", origin.url(), ref);
    if (known != null && (anyAge || known.fresh())) {
      return known;
    }
    Ref found;
    try {
      found =
          inClone(
              true,
              clone -> {
                try (Transport transport = Transports.open(clone, origin, context);
                    FetchConnection connection = transport.openFetch()) {
                  return Stream.of(Constants.R_HEADS + ref, ref, Constants.R_TAGS + ref)
                      .map(connection::getRef)
                      .filter(Objects::nonNull)
                      .findFirst()
                      .orElseThrow(() -> noSuchRef(ref));
                }
              });
    } catch (TransportException e) {
      if (known == null) {
        throw e;
      }
      context
          .listener()
          .warn(
              "could not update local clone of Git repository '"
                  + origin
                  + "'; continuing with the most recent version");
      return known;
    }
    ObjectId commit = Objects.requireNonNullElse(found.getPeeledObjectId(), found.getObjectId());
    Map<String, String> facts = Map.of("ref", found.getTarget().getName(), "rev", commit.name());
    context.cache().put(facts, "git-ref", origin.url(), found.getTarget().getName());
    return context.cache().put(facts, "git-ref", origin.url(), ref);
  }

  private StoreException noSuchRef(String ref) {
    return new StoreException(
        "cannot find the ref '" + ref + "' in Git repository '" + origin + "'");
  }

  /** Reads a repository that has the commit. */
  <T> T with(Commit.Wish wish, Reader<T> reader) throws IOException, InterruptedException {
    Reader<T> checked =
        repository -> {
          if (!repository.getObjectDatabase().has(wish.commit())) {
            throw new StoreException(
                "Cannot find Git revision '"
                    + wish.commit().name()
                    + "' in ref '"
                    + wish.ref()
                    + "' of repository '"
                    + origin
                    + "'");
          }
          return reader.read(repository);
        };
    if (origin.local() != null) {
      try (Repository repository = origin.open()) {
        return checked.read(repository);
      }
    }
    return inClone(
        wish.shallow(),
        clone -> {
          if (!clone.getObjectDatabase().has(wish.commit())) {
            try {
              pull(
                  clone,
                  wish.commit().name() + ":refs/pinned/" + wish.commit().name(),
                  wish.shallow());
            } catch (TransportException e) {
              // Not every server hands out a commit by its hash.
              pull(clone, "+refs/*:refs/origin/*", false);
            }
          }
          return checked.read(clone);
        });
  }

  private void pull(Repository clone, String refs, boolean shallow) throws IOException {
    try (Transport transport = Transports.open(clone, origin, context)) {
      transport.setTagOpt(TagOpt.NO_TAGS);
      transport.setDepth(shallow ? Integer.valueOf(1) : null);
      transport.fetch(
          new org.eclipse.jgit.lib.EmptyProgressMonitor() {
            @Override
            public boolean isCancelled() {
              return Thread.currentThread().isInterrupted();
            }
          },
          List.of(new RefSpec(refs)));
    }
  }

  private <T> T inClone(boolean shallow, Reader<T> reader)
      throws IOException, InterruptedException {
    return context
        .cache()
        .inFolder(
            "git",
            shallow + " " + origin.url(),
            folder -> {
              Path ready = folder.resolve("graupel-ready");
              if (!Files.exists(ready)) {
                FileTrees.delete(folder);
              }
              try (Repository clone =
                  new FileRepositoryBuilder().setGitDir(folder.toFile()).setBare().build()) {
                if (!Files.exists(ready)) {
                  clone.create(true);
                  // A collection would run in the background, and outlive the fetch.
                  clone.getConfig().setInt("gc", null, "auto", 0);
                  clone.getConfig().setInt("gc", null, "autoPackLimit", 0);
                  clone.getConfig().save();
                  Files.createFile(ready);
                }
                return reader.read(clone);
              }
            });
  }
}
