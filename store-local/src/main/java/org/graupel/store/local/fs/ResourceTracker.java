package org.graupel.store.local.fs;

import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.graupel.store.StoreException;

/**
 * Tracks the locks, roots and temporary directories that a store has handed out, and releases them
 * when the store closes.
 */
public final class ResourceTracker {
  /** Something that is released exactly once: by its holder, or when the store closes. */
  public abstract static class Handle implements AutoCloseable {
    private final ResourceTracker owner;
    private boolean closed;

    public Handle(ResourceTracker owner) {
      this.owner = owner;
    }

    public abstract void release();

    public final synchronized void checkOpen() {
      if (closed) {
        throw new StoreException("a handle on store '" + owner.uri + "' is used after closing");
      }
    }

    @Override
    public final synchronized void close() {
      if (!closed) {
        closed = true;
        try {
          release();
        } finally {
          owner.forget(this);
        }
      }
    }
  }

  private final String uri;
  private final Set<Handle> open = Collections.newSetFromMap(new IdentityHashMap<>());
  private volatile boolean closed;

  public ResourceTracker(String uri) {
    this.uri = uri;
  }

  public void checkOpen() {
    if (closed) {
      throw new StoreException("store '" + uri + "' is closed");
    }
  }

  public <T extends Handle> T track(T handle) {
    synchronized (this) {
      if (!closed) {
        open.add(handle);
        return handle;
      }
    }
    handle.close();
    throw new StoreException("store '" + uri + "' is closed");
  }

  private synchronized void forget(Handle handle) {
    open.remove(handle);
  }

  public void closeAll() {
    List<Handle> resources;
    synchronized (this) {
      closed = true;
      resources = new ArrayList<>(open);
    }
    for (Handle handle : resources) {
      handle.close();
    }
  }
}
