package org.graupel.fetchers.git;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.eclipse.jgit.dircache.DirCache;
import org.eclipse.jgit.dircache.DirCacheEntry;
import org.eclipse.jgit.lib.AnyObjectId;
import org.eclipse.jgit.lib.FileMode;
import org.eclipse.jgit.treewalk.TreeWalk;
import org.graupel.store.Bytes;
import org.graupel.store.internal.util.PathCodec;
import org.jspecify.annotations.Nullable;

/**
 * Looks up attributes in the files that libgit2 reads for Nix, which are not always those that Git
 * reads. The choice decides which files a tree has, and so its hash.
 */
final class GitAttributes {
  private static final String FILE = ".gitattributes";
  private static final int MAX_FILE_BYTES = 100 << 20;

  /** A source of {@code .gitattributes} files: the working tree, the index or a commit. */
  @FunctionalInterface
  private interface Source {
    String read(String path) throws IOException;
  }

  private final @Nullable Path workTree;
  private final boolean ignoresCase;
  private final List<Source> sources;
  private final Map<String, Map<String, String>> macros = new HashMap<>();
  private final Map<String, List<AttributeRule>> byFolder = new HashMap<>();
  private final List<AttributeRule> global;
  private final List<AttributeRule> info;

  private GitAttributes(LocalRepository repository, List<Source> sources) throws IOException {
    this.workTree = repository.workTree();
    this.sources = sources;
    ignoresCase = repository.config().getBoolean("core", "ignorecase", false);
    macros.put("binary", Map.of("text", AttributeRule.UNSET));
    global = AttributeRule.parse(read(repository.globalAttributes()), "", ignoresCase, macros);
    info =
        AttributeRule.parse(
            read(workTree == null ? null : repository.infoAttributes()), "", ignoresCase, macros);
    // Parse the root's macros before any other file. The copy on disk always applies.
    AttributeRule.parse(onDisk(repository).read(FILE), "", ignoresCase, macros);
    rulesOf("");
  }

  /** For {@code export-ignore} in a working tree, where only what is staged counts. */
  static GitAttributes ofIndex(LocalRepository repository, DirCache index) throws IOException {
    return new GitAttributes(repository, List.of(staged(repository, index)));
  }

  /** For comparing files with the index. */
  static GitAttributes ofWorkTree(LocalRepository repository, DirCache index) throws IOException {
    return new GitAttributes(repository, List.of(onDisk(repository), staged(repository, index)));
  }

  /**
   * For a commit's tree. If the repository has a checkout, the checkout's attributes come first.
   */
  static GitAttributes ofCommit(LocalRepository repository, AnyObjectId tree) throws IOException {
    Source committed = committed(repository, tree);
    return new GitAttributes(
        repository,
        repository.workTree() == null
            ? List.of(committed)
            : List.of(onDisk(repository), staged(repository, repository.index()), committed));
  }

  /** JGit's own look-up takes only paths in UTF-8. */
  private static Source committed(LocalRepository repository, AnyObjectId tree) {
    Map<String, AnyObjectId> folders = new HashMap<>(Map.of("", tree));
    return new Source() {
      @Override
      public String read(String path) throws IOException {
        String folder = path.substring(0, path.length() - FILE.length());
        if (!folders.containsKey(folder) && !folder.isEmpty()) {
          // Listing the parent finds this folder.
          read(folder.substring(0, folder.lastIndexOf('/', folder.length() - 2) + 1) + FILE);
        }
        String text = "";
        try (TreeWalk walk = new TreeWalk(repository.git())) {
          AnyObjectId id = folders.get(folder);
          if (id == null) {
            return "";
          }
          walk.addTree(id);
          while (walk.next()) {
            String name = Bytes.unsafeWrap(walk.getRawPath()).toText();
            if (walk.isSubtree()) {
              folders.put(folder + name + "/", walk.getObjectId(0));
            } else if (name.equals(FILE)) {
              text = blob(repository, walk.getRawMode(0), walk.getObjectId(0));
            }
          }
        }
        return text;
      }
    };
  }

  private static Source onDisk(LocalRepository repository) {
    Path root = repository.workTree();
    return path -> read(root == null ? null : PathCodec.resolve(root, Bytes.utf8(path)));
  }

  private static Source staged(LocalRepository repository, DirCache index) {
    return path -> {
      byte[] name = Bytes.utf8(path).unsafeArray();
      int position = index.findEntry(name, name.length);
      DirCacheEntry entry = position < 0 ? null : index.getEntry(position);
      return entry == null || entry.getStage() != 0 || entry.isIntentToAdd()
          ? ""
          : blob(repository, entry.getRawMode(), entry.getObjectId());
    };
  }

  private static String blob(LocalRepository repository, int mode, AnyObjectId id)
      throws IOException {
    return (mode & FileMode.TYPE_MASK) != FileMode.TYPE_FILE
        ? ""
        : Bytes.unsafeWrap(repository.git().open(id).getCachedBytes(MAX_FILE_BYTES)).toText();
  }

  private static String read(@Nullable Path file) throws IOException {
    return file != null
            && Files.isRegularFile(file)
            && Files.isReadable(file)
            && Files.size(file) <= MAX_FILE_BYTES
        ? Bytes.unsafeWrap(Files.readAllBytes(file)).toText()
        : "";
  }

  boolean isExportIgnored(String path) throws IOException {
    return get(path, "export-ignore").equals(AttributeRule.SET);
  }

  /** A value, or one of the three states that {@link AttributeRule} names. */
  String get(String path, String attribute) throws IOException {
    String value = find(info, path, attribute);
    for (int end = path.length(); value == null && end >= 0; ) {
      end = path.lastIndexOf('/', end - 1);
      value = find(rulesOf(path.substring(0, end + 1)), path, attribute);
    }
    value = value == null ? find(global, path, attribute) : value;
    return value == null ? AttributeRule.UNSPECIFIED : value;
  }

  private @Nullable String find(List<AttributeRule> rules, String path, String attribute) {
    for (AttributeRule rule : rules) {
      String value = rule.values().get(attribute);
      if (value != null && rule.matches(path, () -> isFolder(path))) {
        return value;
      }
    }
    return null;
  }

  /**
   * libgit2 checks the working tree, so without a checkout a pattern such as {@code tests/} never
   * matches.
   */
  private boolean isFolder(String path) {
    return workTree != null && Files.isDirectory(PathCodec.resolve(workTree, Bytes.utf8(path)));
  }

  private List<AttributeRule> rulesOf(String folder) throws IOException {
    List<AttributeRule> rules = byFolder.get(folder);
    if (rules == null) {
      rules = new ArrayList<>();
      for (Source source : sources) {
        rules.addAll(AttributeRule.parse(source.read(folder + FILE), folder, ignoresCase, macros));
      }
      byFolder.put(folder, rules);
    }
    return rules;
  }
}
