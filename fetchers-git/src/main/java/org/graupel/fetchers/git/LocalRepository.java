package org.graupel.fetchers.git;

import java.io.EOFException;
import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.eclipse.jgit.dircache.DirCache;
import org.eclipse.jgit.errors.CorruptObjectException;
import org.eclipse.jgit.errors.RepositoryNotFoundException;
import org.eclipse.jgit.lib.Config;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.Ref;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.storage.file.FileRepositoryBuilder;
import org.graupel.fetchers.local.FolderAliases;
import org.graupel.store.Bytes;
import org.graupel.store.StoreException;
import org.graupel.store.internal.util.FileTrees;
import org.graupel.store.internal.util.PathCodec;
import org.jspecify.annotations.Nullable;

/** An open repository on this machine, whatever bytes its folders' names hold. */
final class LocalRepository implements AutoCloseable {
  private static final Set<String> EXTENSIONS =
      Set.of(
          "noop",
          "objectformat",
          "partialclone",
          "preciousobjects",
          "refstorage",
          "relativeworktrees",
          "worktreeconfig");

  private final Path folder;
  private final @Nullable Path workTree;
  private final Path gitFolder;
  private final Path commonFolder;
  private final GitConfigFiles configFiles;
  private final Config config;
  private final Repository git;

  private final FolderAliases aliases;

  private LocalRepository(Path folder, Map<String, String> environment, FolderAliases aliases)
      throws IOException {
    this.folder = folder;
    this.aliases = aliases;
    Path dotGit = folder.resolve(".git");
    workTree = Files.exists(dotGit) ? folder : null;
    gitFolder = workTree == null ? folder : Files.isDirectory(dotGit) ? dotGit : follow(dotGit);
    Path common = gitFolder.resolve("commondir");
    commonFolder = Files.isRegularFile(common) ? follow(common) : gitFolder;
    configFiles = new GitConfigFiles(gitFolder, environment);
    config = configFiles.read(commonFolder);
    checkFormat(config, folder);
    FileRepositoryBuilder builder =
        new FileRepositoryBuilder()
            .setGitDir(aliases.of(gitFolder))
            .setGitCommonDir(aliases.of(commonFolder));
    try {
      git =
          (workTree == null ? builder.setBare() : builder.setWorkTree(aliases.of(workTree)))
              .setMustExist(true)
              .build();
    } catch (RepositoryNotFoundException e) {
      throw new StoreException("'" + folder + "' is not a Git repository", e);
    }
  }

  static LocalRepository open(Path folder, Map<String, String> environment) throws IOException {
    FolderAliases aliases = new FolderAliases();
    try {
      return new LocalRepository(folder, environment, aliases);
    } catch (IOException | RuntimeException e) {
      try (aliases) {
        throw e;
      }
    }
  }

  /** The folder that a file such as a submodule's {@code .git} names. */
  private static Path follow(Path file) throws IOException {
    String target = Bytes.unsafeWrap(Files.readAllBytes(file)).toText().strip();
    return file.resolveSibling(path(target.replaceFirst("^gitdir:\\s*", "")));
  }

  private static Path path(String text) {
    return PathCodec.toPath(FileSystems.getDefault(), Bytes.utf8(text));
  }

  private static void checkFormat(Config config, Path folder) {
    String format = config.getString("extensions", null, "objectformat");
    if (format != null && !format.equals("sha1")) {
      throw new StoreException(
          "Git repository '%s' has the object format %s, and only sha1 is supported"
              .formatted(folder, format));
    }
    for (String name : config.getNames("extensions")) {
      String extension = name.toLowerCase(Locale.ROOT);
      if (config.getInt("core", "repositoryformatversion", 0) > 0
          && !EXTENSIONS.contains(extension)) {
        throw new StoreException(
            "Git repository '%s' needs the unsupported extension '%s'"
                .formatted(folder, extension));
      }
    }
  }

  /** Whether {@code git worktree add} made this checkout. */
  boolean isLinked() {
    return !gitFolder.equals(commonFolder);
  }

  /** The user's attributes for all repositories. */
  @Nullable Path globalAttributes() {
    String named = config.getString("core", null, "attributesfile");
    return named == null ? configFiles.userFile("attributes") : configFiles.expand(named);
  }

  /** Where {@code git lfs} keeps the file with this SHA-256. */
  Path lfsObject(String oid) {
    return commonFolder.resolve(
        "lfs/objects/" + oid.substring(0, 2) + "/" + oid.substring(2, 4) + "/" + oid);
  }

  Path infoAttributes() {
    return commonFolder.resolve("info/attributes");
  }

  Repository git() {
    return git;
  }

  /** Null if the repository is bare. */
  @Nullable Path workTree() {
    return workTree;
  }

  Config config() {
    return config;
  }

  Path indexFile() {
    return gitFolder.resolve("index");
  }

  /** The branch that is checked out, or null if HEAD is detached. */
  @Nullable String branch() throws IOException {
    Ref head = git.exactRef(Constants.HEAD);
    if (head == null) {
      throw new StoreException("Git repository '" + folder + "' has no valid HEAD");
    }
    return head.isSymbolic() ? head.getTarget().getName() : null;
  }

  /** Like Nix, refuses a split or sparse index. */
  DirCache index() throws IOException {
    try {
      return git.readDirCache();
    } catch (CorruptObjectException | EOFException | IllegalArgumentException e) {
      String bytes = Bytes.unsafeWrap(Files.readAllBytes(indexFile())).toText();
      String cause;
      if (bytes.contains("sdir\0\0\0\0")) {
        cause =
            "a sparse index is not supported; run 'git sparse-checkout reapply --no-sparse-index'";
      } else if (bytes.contains("link\0")
          && FileTrees.children(gitFolder).stream()
              .anyMatch(file -> file.getFileName().toString().startsWith("sharedindex."))) {
        cause = "a split index is not supported; run 'git update-index --no-split-index'";
      } else {
        cause = "its index is damaged: " + e.getMessage();
      }
      throw new StoreException("cannot read Git repository '" + folder + "': " + cause, e);
    }
  }

  @Override
  public void close() throws IOException {
    git.close();
    aliases.close();
  }
}
