package org.graupel.store.local;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.graupel.store.PathInfo;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StorePath;

/** Valid paths in a map. */
final class MemoryDatabase implements PathDatabase {
  private final StoreDirectory directory;
  private final Map<StorePath, Entry> valid = new HashMap<>();

  MemoryDatabase(StoreDirectory directory) {
    this.directory = directory;
  }

  @Override
  public synchronized Optional<PathInfo> query(StorePath path) {
    return Optional.ofNullable(valid.get(path)).map(Entry::info);
  }

  @Override
  public synchronized boolean isValid(StorePath path) {
    return valid.containsKey(path);
  }

  @Override
  public synchronized void register(List<Entry> entries) {
    Map<StorePath, Entry> added = new HashMap<>();
    for (Entry entry : entries) {
      added.put(entry.info().path(), entry);
      for (StorePath reference : entry.info().references()) {
        if (!added.containsKey(reference) && !valid.containsKey(reference)) {
          throw PathDatabase.missingReference(directory, entry.info().path(), reference);
        }
      }
    }
    valid.putAll(added);
  }

  @Override
  public synchronized void close() {
    valid.clear();
  }
}
