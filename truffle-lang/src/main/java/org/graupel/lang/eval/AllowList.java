package org.graupel.lang.eval;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.graupel.lang.source.NixError;
import org.graupel.lang.value.NixPath;
import org.jspecify.annotations.Nullable;

/**
 * The paths that an evaluation may see: some trees, and the folders and links on the way to them.
 */
final class AllowList {
  private final Set<NixPath> trees = ConcurrentHashMap.newKeySet();
  private final Set<NixPath> onTheWay = ConcurrentHashMap.newKeySet();

  /** Why the rest is forbidden; null if nothing is. */
  private final @Nullable String reason;

  AllowList(EvalSettings settings, boolean confined) {
    if (settings.pure()) {
      reason = "in pure evaluation mode (use '--impure' to override)";
    } else if (settings.restricted()) {
      reason = "in restricted mode";
    } else {
      reason = confined ? "because the host has not granted it" : null;
    }
  }

  /** Allows everything. */
  AllowList() {
    reason = null;
  }

  boolean allowsAll() {
    return reason == null;
  }

  void allowTree(NixPath root) {
    if (reason != null && trees.add(root)) {
      allowStep(root);
    }
  }

  /** Allows a path and its parents, but nothing else in them. */
  void allowStep(NixPath path) {
    NixPath step = path;
    while (onTheWay.add(step)) {
      step = step.parent();
    }
  }

  boolean allows(NixPath path) {
    return reason == null || onTheWay.contains(path) || allowsTree(path);
  }

  boolean allowsTree(NixPath path) {
    if (reason == null || path.isBundled()) {
      return true;
    }
    NixPath step = path;
    while (!trees.contains(step)) {
      if (step.isRoot()) {
        return false;
      }
      step = step.parent();
    }
    return true;
  }

  void check(NixPath path) {
    require(allows(path), path);
  }

  void checkTree(NixPath root) {
    require(allowsTree(root), root);
  }

  private void require(boolean allowed, NixPath path) {
    if (!allowed) {
      throw new NixError(
          NixError.Kind.DENIED, "access to absolute path '" + path + "' is forbidden " + reason);
    }
  }
}
