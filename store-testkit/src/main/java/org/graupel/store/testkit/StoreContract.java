package org.graupel.store.testkit;

import static org.junit.jupiter.api.Assumptions.abort;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.graupel.store.Store;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/**
 * The contract of {@link Store} and its capabilities, as JUnit tests. The tests of a capability
 * that the store lacks are skipped.
 *
 * {@snippet :
 * class MyStoreTest extends StoreContract {
 *   @Override
 *   protected Store openStore(Path folder) {
 *     return new MyStore(folder);
 *   }
 * }
 * }
 *
 * <p>Not thread-safe: an instance serves one test.
 */
@Timeout(120)
public abstract class StoreContract {
  private @Nullable Store store;
  private @Nullable Path folder;

  protected StoreContract() {}

  /**
   * Opens a new, empty store for one test. The kit closes it.
   *
   * @param folder an empty folder on disk for the store's use, deleted after the test
   */
  protected abstract Store openStore(Path folder) throws Exception;

  /**
   * Makes objects valid. A store that is not writable overrides this to add them by other means;
   * otherwise the tests that need contents are skipped.
   */
  protected void fill(List<StoreObject> objects) {
    assumeTrue(store().isWritable(), "the store is not writable");
    store().add(objects);
  }

  /**
   * Called before a test expects unrooted paths to be garbage. A store that roots whatever it was
   * given, as a connection to a Nix daemon does, drops those roots here.
   */
  protected void dropImplicitRoots() {}

  /** The store of the running test. */
  protected final Store store() {
    return Objects.requireNonNull(store, "no test is running");
  }

  @BeforeEach
  final void openStoreUnderTest(@TempDir Path temporary) throws Exception {
    folder = temporary.toRealPath();
    store = openStore(Files.createDirectory(folder.resolve("store")));
  }

  @AfterEach
  final void closeStoreUnderTest() {
    if (store != null) {
      store.close();
    }
  }

  final <T> T capability(Class<T> type) {
    return store()
        .capability(type)
        .orElseGet(() -> abort("the store has no capability " + type.getSimpleName()));
  }

  /** A place for a link to a valid path, on the file system that its files are on. */
  final Path linkTo(StorePath path) throws IOException {
    Path disk = Objects.requireNonNull(folder);
    FileSystem files = store().realPath(path).getFileSystem();
    Path home = files.equals(disk.getFileSystem()) ? disk : files.getPath("/");
    return Files.createDirectories(home.resolve("links")).resolve("result");
  }

  @Nested
  final class Reading extends ReadingTests {
    Reading() {
      super(StoreContract.this);
    }
  }

  @Nested
  final class Adding extends AddingTests {
    Adding() {
      super(StoreContract.this);
    }
  }

  @Nested
  final class Querying extends QueryTests {
    Querying() {
      super(StoreContract.this);
    }
  }

  @Nested
  final class Building extends BuildTests {
    Building() {
      super(StoreContract.this);
    }
  }

  @Nested
  final class Collecting extends GarbageTests {
    Collecting() {
      super(StoreContract.this);
    }
  }

  @Nested
  final class Maintaining extends MaintenanceTests {
    Maintaining() {
      super(StoreContract.this);
    }
  }
}
