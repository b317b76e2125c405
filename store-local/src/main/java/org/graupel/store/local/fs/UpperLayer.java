package org.graupel.store.local.fs;

import java.nio.file.Path;
import org.graupel.store.Store;

/**
 * The part of an overlay store that it owns, with the store below it.
 *
 * @param directory the mount's {@code upperdir}
 * @param remount makes the mount show that files were deleted from {@code directory} directly
 */
public record UpperLayer(Store lower, Path directory, Runnable remount) {}
