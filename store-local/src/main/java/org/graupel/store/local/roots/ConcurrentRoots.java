package org.graupel.store.local.roots;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.graupel.store.StorePath;
import org.graupel.store.local.fs.StoreFileSystem;

/**
 * Synchronises a running collector with writers that add temporary roots. Either a path is rooted
 * before the collector marks it for deletion, or the writer waits until it is completely deleted.
 * Entries are keyed by hash part, which a path shares with its lock file and with Nix's build
 * directories.
 */
public final class ConcurrentRoots implements StoreFileSystem.RootListener {
  private final Set<String> rooted = new HashSet<>();
  private final Set<String> doomed = new HashSet<>();
  private List<StorePath> unmarked = new ArrayList<>();

  @Override
  public synchronized void protect(StorePath path) throws InterruptedException {
    rooted.add(path.hashPart());
    unmarked.add(path);
    while (doomed.contains(path.hashPart())) {
      wait();
    }
  }

  /**
   * The roots added since the last call. Hold this object's monitor from this call until {@link
   * #doom}.
   */
  public synchronized List<StorePath> take() {
    List<StorePath> taken = unmarked;
    unmarked = new ArrayList<>();
    return taken;
  }

  public synchronized void doom(StorePath path) {
    doomed.add(path.hashPart());
  }

  public synchronized boolean doomUnlessRooted(String name) {
    String hashPart = name.substring(0, Math.min(name.length(), StorePath.HASH_LENGTH));
    if (rooted.contains(hashPart)) {
      return false;
    }
    doomed.add(hashPart);
    return true;
  }

  public synchronized void doneDeleting() {
    doomed.clear();
    notifyAll();
  }
}
