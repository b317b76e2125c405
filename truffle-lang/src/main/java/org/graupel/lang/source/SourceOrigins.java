package org.graupel.lang.source;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.graupel.store.Bytes;
import org.graupel.store.internal.util.PathCodec;
import org.jspecify.annotations.Nullable;

/**
 * Where the source trees in the store came from, so that an error names the file that the user
 * edits and not its copy. Thread-safe.
 */
public final class SourceOrigins {
  /**
   * One tree.
   *
   * @param label what stands for its root in messages
   * @param gitTree the Git working tree whose tracked files it holds, if it is one
   */
  private record Origin(String label, @Nullable Path gitTree) {}

  private final Map<String, Origin> byRoot = new ConcurrentHashMap<>();

  public SourceOrigins() {}

  /** Records a tree by its store path. */
  public void add(String root, String label, @Nullable Path gitTree) {
    byRoot.put(root, new Origin(label, gitTree));
  }

  /** A file name, or a position that starts with one, as the user knows it. */
  public String show(String name) {
    String root = rootOf(name);
    return root == null
        ? name
        : requireNonNull(byRoot.get(root)).label + name.substring(root.length());
  }

  /** The error for a file that is not there. */
  public NixError missing(String name) {
    String root = rootOf(name);
    Origin origin = root == null ? null : byRoot.get(root);
    if (root == null || origin == null || root.equals(name)) {
      return NixError.evaluation("path '" + name + "' does not exist");
    } else if (origin.gitTree == null) {
      return NixError.evaluation("'" + show(name) + "' does not exist");
    }
    String relative = name.substring(root.length() + 1);
    return Files.exists(PathCodec.resolve(origin.gitTree, Bytes.utf8(relative)), NOFOLLOW_LINKS)
        ? NixError.evaluation(
                "Path '%s' in the repository \"%s\" is not tracked by Git."
                    .formatted(relative, origin.label))
            .hint("A flake has only the files that Git tracks; 'git add' it.")
        : NixError.evaluation(
            "Path '%s' does not exist in Git repository \"%s\".".formatted(relative, origin.label));
  }

  /** Whether a file that a tree lacks is in its working tree, where Git does not track it. */
  public boolean isUntracked(String name) {
    return missing(name).hint() != null;
  }

  private @Nullable String rootOf(String name) {
    return byRoot.keySet().stream()
        .filter(root -> name.equals(root) || name.startsWith(root + "/"))
        .findAny()
        .orElse(null);
  }
}
