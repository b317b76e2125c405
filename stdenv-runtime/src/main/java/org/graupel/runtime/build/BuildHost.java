package org.graupel.runtime.build;

import java.util.function.BiFunction;
import org.graupel.runtime.config.BuildSettings;
import org.graupel.runtime.daemon.Builder;
import org.graupel.runtime.sandbox.ImpurePathPolicy;
import org.graupel.store.Store;

/**
 * What all builds of one realiser share.
 *
 * @param builders makes the realisers of recursive Nix, and of builders that are only a folder
 */
public record BuildHost(
    Store store,
    BuildSettings settings,
    ImpurePathPolicy impurePaths,
    BuildSlotAllocator slots,
    BiFunction<Store, BuildSettings, Builder> builders) {}
