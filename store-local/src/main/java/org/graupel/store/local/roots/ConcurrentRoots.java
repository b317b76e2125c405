package org.graupel.store.local.roots;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.graupel.store.StorePath;
import org.graupel.store.local.fs.StoreFileSystem;

/**
 * Settles between a collector and those who root paths while it runs. A path is either rooted in
 * time, or its new user waits until it is wholly gone. Entries go by their hash part, which a path
 * shares with its lock file and with Nix's build folders.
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

  /** The roots since the last call. Hold this object's monitor from here to {@link #doom}. */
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
