package org.graupel.store.internal.spi;

import java.nio.file.Path;
import java.util.List;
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
   * Resolves a reference as a user types it. This reads the host's files: a path inside a Git
   * repository resolves to that repository.
   *
   * @param search whether to look in parent directories if the directory has no {@code flake.nix}
   */
  Input locate(String reference, Path base, boolean search, Consumer<String> warnings);

  /** Refuses what is malformed, and returns the normal form. */
  Input check(Input reference);

  /** Whether two spellings mean the same. */
  boolean same(Input one, Input other);

  /** A registry's target with the {@code ref} and {@code rev} that were asked for. */
  Input at(Input target, @Nullable String ref, @Nullable String rev);

  /** The root of the local working tree that the reference names, if it names one. */
  Optional<Path> workingTree(Input reference);

  /**
   * Replaces a file of a working tree atomically, and adds it to version control.
   *
   * @param commit the message with which to commit it, or null not to
   */
  void write(Input reference, String file, byte[] contents, @Nullable String commit)
      throws InterruptedException;

  /** Tells Git of new files, if the folder is the root of a working tree. */
  void track(Path folder, List<String> files) throws InterruptedException;

  /** Clones a Git repository with its history. Returns false for any other kind of reference. */
  boolean cloneRepository(Input reference, Path target) throws InterruptedException;

  /** Replaces any file atomically. */
  void write(Path file, byte[] contents);
}
