package org.graupel.store.internal.spi;

import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Consumer;
import org.graupel.store.Input;
import org.graupel.store.StoreException;
import org.graupel.store.internal.settings.NixSettings;
import org.jspecify.annotations.Nullable;

/**
 * What flakes ask of the fetchers. A flake reference is an input that may have a {@code dir}. No
 * method needs an experimental feature, and each may throw {@link StoreException}.
 */
public interface FlakeRefResolver {
  NixSettings settings();

  /** A reference as {@code flake.nix} gives it. A relative path stays relative. */
  Input parse(String reference, boolean mustBeTree);

  /**
   * A reference as a user types it. This looks at the host's files: a path leads to the Git
   * repository that it lies in.
   *
   * @param search whether a folder without {@code flake.nix} stands for the nearest above with one
   */
  Input locate(String reference, Path base, boolean search, Consumer<String> warnings);

  /** Refuses what is malformed, and returns the normal form. */
  Input check(Input reference);

  /** Whether two spellings mean the same. */
  boolean same(Input one, Input other);

  /** A registry's target with the {@code ref} and {@code rev} that were asked for. */
  Input at(Input target, @Nullable String ref, @Nullable String rev);

  /** The root of the files that a user edits, if the reference names such. */
  Optional<Path> workingTree(Input reference);

  /**
   * Replaces a file of a working tree at once, and makes it known to the version control.
   *
   * @param commit the message with which to commit it, or null not to
   */
  void write(Input reference, String file, byte[] contents, @Nullable String commit)
      throws InterruptedException;

  /** Replaces any file at once. */
  void write(Path file, byte[] contents);
}
