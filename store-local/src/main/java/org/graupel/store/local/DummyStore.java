package org.graupel.store.local;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.graupel.store.PathInfo;
import org.graupel.store.Store;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.StoreUri;

/** A store that is empty and stays so, for evaluations that only compute paths. */
final class DummyStore implements Store {
  private final StoreUri uri;
  private final StoreDirectory directory;

  DummyStore(StoreUri uri) {
    this.uri = uri;
    this.directory = uri.directory();
  }

  @Override
  public String uri() {
    return uri.toString();
  }

  @Override
  public StoreDirectory directory() {
    return directory;
  }

  @Override
  public Optional<PathInfo> queryPathInfo(StorePath path) {
    return Optional.empty();
  }

  @Override
  public Path realPath(StorePath path) {
    throw new StoreException("path '" + directory.print(path) + "' is not valid");
  }

  @Override
  public void add(List<StoreObject> objects) {
    if (!objects.isEmpty()) {
      String path = directory.print(objects.getFirst().path());
      throw new StoreException("adding '" + path + "' is not supported by store '" + uri + "'");
    }
  }

  @Override
  public boolean isWritable() {
    return false;
  }

  @Override
  public void close() {}
}
