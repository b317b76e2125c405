package org.graupel.store;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * A set of valid store paths, closed under references. Implementations are thread-safe: any thread
 * may call any method, also concurrently. Every method, here and in the capabilities, throws {@link
 * StoreException} if the underlying storage or connection fails.
 *
 * <p>{@link Stores} has the operations that are built on these. What only some stores can do is a
 * {@linkplain #capability capability}: {@link QueryStore}, {@link RootStore}, {@link GarbageStore},
 * {@link MaintenanceStore}, {@link LogStore}, {@link BuildStore}, {@link RealisationStore}. The
 * artifact {@code graupel-store-testkit} tests an implementation against all of these.
 */
public interface Store extends AutoCloseable {
  /** The URI that names this store in messages. */
  String uri();

  /** The logical store directory, usually {@code /nix/store}. */
  StoreDirectory directory();

  /** What is known of a path, or empty if it is not valid. */
  Optional<PathInfo> queryPathInfo(StorePath path);

  /** Whether the store has a path, and with it all that the path refers to. */
  default boolean isValid(StorePath path) {
    return queryPathInfo(path).isPresent();
  }

  /**
   * Where the files of a path can be read while it is valid, on any file system. A store may unpack
   * them only now, and may throw {@link StoreException} if the path is not valid.
   */
  Path realPath(StorePath path);

  /**
   * The NAR of a valid path. A store that keeps or receives NARs overrides this, so that copying
   * unpacks nothing. If the path is not valid, this call or the reading throws {@link
   * StoreException}.
   */
  default NarSource nar(StorePath path) {
    if (!isValid(path)) {
      throw new StoreException("path '" + directory().print(path) + "' is not valid");
    }
    return NarSource.of(realPath(path));
  }

  /**
   * Makes objects valid, and skips those that already are. Each reference must be valid, the object
   * itself, or earlier in the list. If this fails, some leading objects may have been added.
   *
   * @throws StoreException if a NAR is malformed or differs from its info in hash or size, a
   *     reference is missing, or the store cannot be written
   */
  void add(List<StoreObject> objects);

  /**
   * Whether {@link #add} can succeed. On a store where it cannot, evaluations only compute paths.
   */
  default boolean isWritable() {
    return true;
  }

  /** This store's implementation of an optional interface. */
  default <T> Optional<T> capability(Class<T> type) {
    return type.isInstance(this) ? Optional.of(type.cast(this)) : Optional.empty();
  }

  /** Releases the store's resources. Closing twice is harmless. */
  @Override
  void close();
}
