package org.graupel.fetchers.git;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.eclipse.jgit.errors.RevisionSyntaxException;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.ObjectId;
import org.graupel.fetchers.spi.FetchCache;
import org.graupel.fetchers.spi.FetchContext;
import org.graupel.store.Bytes;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.StoreException;
import org.graupel.store.internal.util.FileTrees;
import org.jspecify.annotations.Nullable;

/**
 * The refs and commits of a repository. A remote repository is read through a clone in the cache.
 */
record GitRepository(GitUrl origin, FetchContext context) {
  private static final String ALL_REFS = "refs/*";

  @FunctionalInterface
  interface Reader<T> {
    T read(LocalRepository repository) throws IOException, InterruptedException;
  }

  /** The ref that HEAD points at. For a pinned commit, an expired cached answer is good enough. */
  String defaultRef(boolean pinned, boolean shallow) throws IOException, InterruptedException {
    String head;
    if (origin.local() == null) {
      head = remoteHead(pinned, shallow);
    } else {
      try (LocalRepository repository = origin.open(context)) {
        head = repository.branch();
        if (head == null && !origin.hasWorkingTree()) {
          head = ObjectId.toString(repository.git().resolve(Constants.HEAD));
        }
      }
    }
    if (head == null) {
      context.listener().warn("cannot find the default branch of '" + origin + "', using 'master'");
    }
    return head == null ? "master" : head;
  }

  private @Nullable String remoteHead(boolean pinned, boolean shallow)
      throws IOException, InterruptedException {
    String[] key = {"git-ref", origin.url(), Constants.HEAD};
    FetchCache.Entry known = context.cache().get(key);
    String earlier = known == null || known.text("ref").isEmpty() ? null : known.text("ref");
    if (known != null && earlier != null && (pinned || known.fresh())) {
      return earlier;
    }
    try {
      String head =
          inClone(shallow, clone -> Optional.ofNullable(transport(clone).head())).orElse(null);
      if (head != null) {
        context.cache().put(Map.of("ref", head), key);
      }
      return head;
    } catch (IOException e) {
      if ((earlier == null && !pinned) || Thread.currentThread().isInterrupted()) {
        throw e;
      } else if (earlier == null) {
        // The cached clone may still have the commit.
        return null;
      }
      context
          .listener()
          .warn(
              "cannot ask '%s' for its default branch; using '%s' from an earlier fetch"
                  .formatted(origin, earlier));
      return earlier;
    }
  }

  /** The commit that a branch or tag names now, or named within {@code tarball-ttl}. */
  String resolve(String ref, boolean shallow, boolean allRefs)
      throws IOException, InterruptedException {
    if (origin.local() != null) {
      try (LocalRepository repository = origin.open(context)) {
        // Nix fetches from a bare repository, so there a branch comes before a tag.
        boolean isBranch =
            !origin.hasWorkingTree() && repository.git().exactRef(Constants.R_HEADS + ref) != null;
        return commitOf(repository, isBranch ? Constants.R_HEADS + ref : ref, ref);
      }
    }
    String[] key = {"git-tip", origin.url(), ref};
    FetchCache.Entry known = context.cache().get(key);
    if (known != null && known.fresh() && !allRefs) {
      return known.text("rev");
    }
    try {
      String rev = inClone(shallow, clone -> fetchRef(clone, ref, shallow, allRefs));
      context.cache().put(Map.of("rev", rev), key);
      return rev;
    } catch (IOException e) {
      if (known == null || Thread.currentThread().isInterrupted()) {
        throw e;
      }
      context
          .listener()
          .warn(
              "cannot update the cached clone of '"
                  + origin
                  + "'; using the most recent version in the cache");
      return known.text("rev");
    }
  }

  private String fetchRef(LocalRepository clone, String ref, boolean shallow, boolean allRefs)
      throws IOException, InterruptedException {
    boolean isFull = ref.startsWith(Constants.R_REFS) || ref.equals(Constants.HEAD);
    if (allRefs && !ref.equals(Constants.HEAD)) {
      transport(clone).fetch(ALL_REFS, ALL_REFS, shallow);
      return commitOf(clone, ref, ref);
    }
    // Refs are stored under a hash, since a branch "a/b" would collide with an earlier branch
    // "a".
    String target = "refs/fetched/" + HashAlgorithm.SHA256.hash(Bytes.utf8(ref)).toNix32();
    for (String source :
        isFull || ObjectId.isId(ref)
            ? List.of(ref)
            : List.of(Constants.R_HEADS + ref, Constants.R_TAGS + ref)) {
      try {
        transport(clone).fetch(source, target, shallow);
        return commitOf(clone, target, ref);
      } catch (GitTransport.MissingRefException e) {
        // Try the next candidate for the ref's full name.
      }
    }
    throw new IOException(noSuchRef(ref));
  }

  private String commitOf(LocalRepository repository, String name, String ref) throws IOException {
    try {
      ObjectId commit = repository.git().resolve(name + "^{commit}");
      if (commit != null) {
        return commit.name();
      }
    } catch (RevisionSyntaxException e) {
      throw new StoreException(noSuchRef(ref), e);
    }
    throw new StoreException(noSuchRef(ref));
  }

  private String noSuchRef(String ref) {
    return "cannot find the ref '" + ref + "' in Git repository '" + origin + "'";
  }

  /** Reads a repository that has the commit. */
  <T> T with(CommitExporter.ExportOptions options, Reader<T> reader)
      throws IOException, InterruptedException {
    String rev = options.commit().name();
    Reader<T> checked =
        repository -> {
          if (!repository.git().getObjectDatabase().has(options.commit())) {
            throw new StoreException(
                "Cannot find Git revision '%s' in ref '%s' of repository '%s'"
                    .formatted(rev, options.ref(), origin));
          }
          return reader.read(repository);
        };
    if (origin.local() != null) {
      try (LocalRepository repository = origin.open(context)) {
        return checked.read(repository);
      }
    }
    return inClone(
        options.shallow(),
        clone -> {
          if (!clone.git().getObjectDatabase().has(options.commit())) {
            try {
              transport(clone).fetch(rev, "refs/pinned/" + rev, options.shallow());
            } catch (IOException e) {
              // Not every server hands out a commit by its hash.
              transport(clone).fetch(ALL_REFS, ALL_REFS, false);
            }
          }
          return checked.read(clone);
        });
  }

  private GitTransport transport(LocalRepository clone) {
    context.fileTransfer().checkReachable(origin.toString());
    return GitTransport.of(clone.git(), origin, context);
  }

  private <T> T inClone(boolean shallow, Reader<T> work) throws IOException, InterruptedException {
    return context
        .cache()
        .inFolder(
            "git",
            shallow + " " + origin.url(),
            folder -> {
              Path ready = folder.resolve("graupel-ready");
              if (!Files.exists(ready)) {
                FileTrees.delete(folder);
                create(Files.createDirectory(folder));
                Files.createFile(ready);
              }
              try (LocalRepository clone = LocalRepository.open(folder, context.environment())) {
                return work.read(clone);
              }
            });
  }

  private static void create(Path folder) throws IOException {
    Files.createDirectories(folder.resolve("objects/pack"));
    Files.createDirectories(folder.resolve("refs/heads"));
    Files.writeString(folder.resolve("HEAD"), "ref: refs/heads/master\n");
    // Turn off automatic GC, which would run in the background and outlive the fetch.
    Files.writeString(
        folder.resolve("config"),
        """
        [core]
        repositoryformatversion = 0
        bare = true
        [gc]
        auto = 0
        autoPackLimit = 0
        """);
  }
}
