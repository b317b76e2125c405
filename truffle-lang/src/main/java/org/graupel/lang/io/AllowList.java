package org.graupel.lang.io;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.graupel.lang.limits.Meter;
import org.graupel.lang.source.NixError;
import org.graupel.lang.value.NixPath;
import org.jspecify.annotations.Nullable;

/**
 * The paths that an evaluation may see: some trees, and the folders and links on the way to them.
 */
public final class AllowList {
  private final Set<NixPath> trees = ConcurrentHashMap.newKeySet();
  private final Set<NixPath> onTheWay = ConcurrentHashMap.newKeySet();

  /** Why the rest is forbidden; null if nothing is. */
  private final @Nullable String reason;

  private final @Nullable AllowList parent;

  private AllowList(@Nullable String reason) {
    this(reason, null);
  }

  private AllowList(@Nullable String reason, @Nullable AllowList parent) {
    this.reason = reason;
    this.parent = parent;
  }

  /** A list that allows all that this one does or will. What is added to it is its own. */
  public AllowList fork() {
    return new AllowList(reason, this);
  }

  /** Allows everything, unless one of the modes is on. */
  public static AllowList of(boolean pure, boolean restricted, boolean confined) {
    if (pure) {
      return new AllowList("in pure evaluation mode (use '--impure' to override)");
    } else if (restricted) {
      return new AllowList("in restricted mode");
    }
    return new AllowList(confined ? "because the host has not granted it" : null);
  }

  public boolean allowsAll() {
    return reason == null;
  }

  public void allowTree(NixPath root) {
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
    return reason == null || isOnTheWay(path) || allowsTree(path);
  }

  private boolean isOnTheWay(NixPath path) {
    return onTheWay.contains(path) || (parent != null && parent.isOnTheWay(path));
  }

  boolean allowsTree(NixPath path) {
    if (reason == null || path.isBundled()) {
      return true;
    }
    NixPath step = path;
    while (!trees.contains(step)) {
      if (step.isRoot()) {
        return parent != null && parent.allowsTree(path);
      }
      Meter.poll();
      step = step.parent();
    }
    return true;
  }

  public void check(NixPath path) {
    require(allows(path), path);
  }

  public void checkTree(NixPath root) {
    require(allowsTree(root), root);
  }

  private void require(boolean allowed, NixPath path) {
    if (!allowed) {
      throw new NixError(
          NixError.Kind.DENIED, "access to absolute path '" + path + "' is forbidden " + reason);
    }
  }
}
