package org.graupel.store.local.fs;

import java.nio.file.Path;
import org.graupel.store.Store;

/**
 * The writable layer of an overlay store, and the store below it.
 *
 * @param directory the mount's {@code upperdir}
 * @param remount refreshes the mount after files were deleted from {@code directory} directly
 */
public record UpperLayer(Store lower, Path directory, Runnable remount) {}
