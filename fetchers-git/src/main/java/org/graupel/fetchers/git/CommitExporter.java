package org.graupel.fetchers.git;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.LinkedHashMultimap;
import com.google.common.collect.SetMultimap;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.eclipse.jgit.lib.FileMode;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.ObjectLoader;
import org.eclipse.jgit.lib.PersonIdent;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.revwalk.RevCommit;
import org.eclipse.jgit.revwalk.RevWalk;
import org.eclipse.jgit.treewalk.TreeWalk;
import org.graupel.fetchers.archive.SafeExtractor;
import org.graupel.fetchers.spi.FetchContext;
import org.graupel.store.Bytes;
import org.graupel.store.StoreException;
import org.jspecify.annotations.Nullable;

/** Writes out the files of a commit as they are stored, without any of Git's filters but LFS. */
record CommitExporter(FetchContext context, SafeExtractor tree) {
  private static final int MAX_NESTING = 32;
  private static final int OWNER_MAY_EXECUTE = 0100;
  private static final int MAX_SMALL_FILE = 1 << 20;

  record ExportOptions(
      ObjectId commit,
      String ref,
      boolean shallow,
      boolean submodules,
      boolean exportIgnore,
      boolean lfs,
      @Nullable CommitVerifier verifier) {}

  private record LargeFile(Bytes name, boolean executable) {}

  private record Submodule(GitUrl origin, ObjectId commit, String path) {}

  /** Writes below a prefix, and returns the commit's {@code lastModified} and {@code revCount}. */
  Map<String, String> write(GitUrl origin, ExportOptions options, String prefix, int nesting)
      throws IOException, InterruptedException {
    List<Submodule> submodules = new ArrayList<>();
    Map<String, String> facts =
        new GitRepository(origin, context)
            .with(
                options,
                repository -> {
                  if (!options.shallow()
                      && !repository.git().getObjectDatabase().getShallowCommits().isEmpty()) {
                    throw new StoreException(
                        "'"
                            + origin
                            + "' is a shallow Git repository, which can only be fetched when `shallow = true;` is specified");
                  }
                  if (options.verifier() != null) {
                    options.verifier().verify(repository.git(), options.commit());
                  }
                  Map<String, String> found =
                      describe(repository.git(), options.commit(), options.shallow());
                  writeFiles(repository, origin, options, prefix, submodules);
                  return found;
                });
    for (Submodule submodule : submodules) {
      if (nesting == MAX_NESTING) {
        throw new StoreException(
            "the submodules of '" + origin + "' are nested deeper than " + MAX_NESTING);
      } else if (submodule.origin().local() != null && origin.local() == null) {
        throw new StoreException(
            "the remote repository '"
                + origin
                + "' names a local one, '"
                + submodule.origin()
                + "', as a submodule");
      }
      context.scope().checkAllowed(submodule.origin().url());
      write(
          submodule.origin(),
          new ExportOptions(submodule.commit(), "HEAD", true, true, false, options.lfs(), null),
          prefix + submodule.path() + "/",
          nesting + 1);
    }
    return facts;
  }

  static Map<String, String> describe(Repository repository, ObjectId id, boolean shallow)
      throws IOException {

    try (RevWalk walk = new RevWalk(repository)) {
      RevCommit commit = walk.parseCommit(id);
      // RevCommit.getCommitTime has only 32 bits, so use the committer's time.
      PersonIdent committer = commit.getCommitterIdent();
      long time = committer == null ? 0 : committer.getWhenAsInstant().getEpochSecond();
      walk.setRetainBody(false);
      long count = 0;
      if (!shallow) {
        walk.markStart(commit);
        while (walk.next() != null) {
          count++;
        }
      }
      return Map.of("lastModified", Long.toString(time), "revCount", Long.toString(count));
    }
  }

  private void writeFiles(
      LocalRepository repository,
      GitUrl origin,
      ExportOptions options,
      String prefix,
      List<Submodule> submodules)
      throws IOException, InterruptedException {
    SetMultimap<LfsPointer, LargeFile> large = LinkedHashMultimap.create();
    Map<String, ObjectId> links = new TreeMap<>();
    String modules = "";
    ObjectId root = repository.git().parseCommit(options.commit()).getTree();
    GitAttributes attributes =
        options.exportIgnore() || options.lfs() ? GitAttributes.ofCommit(repository, root) : null;
    try (TreeWalk walk = new TreeWalk(repository.git())) {
      walk.addTree(root);
      while (walk.next()) {
        String path = Bytes.unsafeWrap(walk.getRawPath()).toText();
        if (attributes != null && options.exportIgnore() && attributes.isExportIgnored(path)) {
          continue;
        }
        Bytes name = Bytes.utf8(prefix + path);
        int type = walk.getRawMode(0) & FileMode.TYPE_MASK;
        if (type == FileMode.TYPE_TREE) {
          tree.folder(name);
          walk.enterSubtree();
        } else if (type == FileMode.TYPE_GITLINK) {
          tree.folder(name);
          links.put(path, walk.getObjectId(0));
        } else {
          ObjectLoader blob = walk.getObjectReader().open(walk.getObjectId(0));
          LfsPointer pointer =
              attributes != null
                      && options.lfs()
                      && type == FileMode.TYPE_FILE
                      && attributes.get(path, "filter").equals("lfs")
                  ? pointer(path, blob)
                  : null;
          if (pointer == null) {
            writeBlob(name, walk.getRawMode(0), blob);
          } else {
            large.put(pointer, new LargeFile(name, (walk.getRawMode(0) & OWNER_MAY_EXECUTE) != 0));
          }
          modules =
              path.equals(".gitmodules") && options.submodules()
                  ? new String(blob.getCachedBytes(MAX_SMALL_FILE), UTF_8)
                  : modules;
        }
      }
    }
    new LfsClient(repository, origin, context)
        .fetch(
            large.keySet(),
            (pointer, file) -> {
              for (LargeFile each : large.get(pointer)) {
                try (InputStream contents = Files.newInputStream(file)) {
                  tree.file(each.name(), each.executable(), contents);
                }
              }
            });
    String upstream = upstream(repository);
    Submodules.parse(modules)
        .forEach(
            (path, url) -> {
              ObjectId commit = links.get(path);
              if (commit != null) {
                GitUrl base =
                    upstream == null || !url.startsWith(".")
                        ? origin
                        : origin.resolve(upstream, context);
                submodules.add(new Submodule(base.resolve(url, context), commit, path));
              }
            });
  }

  /**
   * The base for a checkout's relative submodule URLs: the URL of its branch's remote, or of
   * "origin".
   */
  private static @Nullable String upstream(LocalRepository repository) throws IOException {
    if (repository.workTree() == null) {
      return null;
    }
    String branch = repository.branch();
    String remote =
        branch == null
            ? null
            : repository.config().getString("branch", Repository.shortenRefName(branch), "remote");
    return repository.config().getString("remote", remote == null ? "origin" : remote, "url");
  }

  private void writeBlob(Bytes name, int mode, ObjectLoader blob) throws IOException {
    if ((mode & FileMode.TYPE_MASK) == FileMode.TYPE_SYMLINK) {
      tree.link(name, Bytes.copyOf(blob.getCachedBytes(MAX_SMALL_FILE)));
    } else {
      try (InputStream contents = blob.openStream()) {
        tree.file(name, (mode & OWNER_MAY_EXECUTE) != 0, contents);
      }
    }
  }

  /** A file that was committed before its filter was set is no pointer, and stays as it is. */
  private @Nullable LfsPointer pointer(String path, ObjectLoader blob) {
    LfsPointer pointer =
        blob.getSize() < LfsPointer.MAX_BYTES
            ? LfsPointer.parse(blob.getCachedBytes()).orElse(null)
            : null;
    if (pointer == null && blob.getSize() > 0) {
      context
          .listener()
          .warn("'" + path + "' has the filter 'lfs', but is not a pointer of Git LFS");
    } else if (pointer != null && pointer.size() > tree.maxBytes()) {
      throw new StoreException("'" + path + "' in Git LFS is larger than 'max-unpacked-size'");
    }
    return pointer;
  }
}
