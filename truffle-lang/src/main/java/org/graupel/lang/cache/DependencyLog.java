package org.graupel.lang.cache;

import java.util.Collection;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.graupel.lang.io.Diagnostic;
import org.graupel.store.Bytes;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.PathInfo;
import org.graupel.store.StorePath;
import org.jspecify.annotations.Nullable;

/**
 * Everything that an evaluation has read, and the traces and warnings that it emitted. Thread-safe.
 */
public final class DependencyLog {
  private final ObservedFiles files = new ObservedFiles();

  /** Digests, since values may be secret. */
  final Map<String, String> variables = new ConcurrentHashMap<>();

  /** The hash of each path that must be valid; empty for one that must not. */
  final Map<StorePath, String> storePaths = new ConcurrentHashMap<>();

  /** Paths that need not be valid, and are to be kept if they become so. */
  final Set<StorePath> kept = ConcurrentHashMap.newKeySet();

  final Queue<Diagnostic> messages = new ConcurrentLinkedQueue<>();
  private volatile boolean repeatable = true;

  /**
   * Notes something that may be different next time though nothing has changed, such as the time.
   */
  public void unrepeatable() {
    repeatable = false;
  }

  boolean isRepeatable() {
    return repeatable && files.isConsistent();
  }

  public ObservedFiles files() {
    return files;
  }

  public void variable(String name, String value) {
    variables.put(name, digest(value));
  }

  /**
   * The latest state of a path counts: one that the evaluation itself made valid must stay valid.
   */
  public void storePath(StorePath path, @Nullable PathInfo info) {
    storePaths.put(path, info == null ? "" : info.narHash().toBase64());
  }

  /** A valid path implies its references, so only the roots of a written closure are checked. */
  public void written(PathInfo info) {
    for (StorePath reference : info.references()) {
      storePaths.computeIfPresent(reference, (path, hash) -> path.isDerivation() ? null : hash);
    }
    storePath(info.path(), info);
  }

  public void keep(Collection<StorePath> paths) {
    kept.addAll(paths);
  }

  public void said(Diagnostic message) {
    messages.add(message);
  }

  static String digest(String text) {
    return HashAlgorithm.SHA256.hash(Bytes.utf8(text)).toNix32();
  }
}
