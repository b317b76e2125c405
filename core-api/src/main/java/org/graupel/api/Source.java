package org.graupel.api;

import java.nio.file.Path;
import org.graupel.lang.eval.EvalState;
import org.graupel.lang.source.SourceFile;
import org.graupel.lang.value.NixPath;
import org.graupel.store.Bytes;
import org.jspecify.annotations.Nullable;

/** Nix code that is held in memory rather than in a file. Immutable and thread-safe. */
public final class Source {
  private final SourceFile file;
  private final @Nullable Path folder;

  private Source(SourceFile file, @Nullable Path folder) {
    this.file = file;
    this.folder = folder;
  }

  /** Code that is called {@code «string»} in error messages. */
  public static Source of(String text) {
    return of("«string»", Bytes.utf8(text));
  }

  /** Code with the name that error messages use for it. */
  public static Source of(String name, Bytes text) {
    return new Source(SourceFile.ofText(name, text.unsafeArray()), null);
  }

  /**
   * A copy whose relative paths are resolved against this directory, instead of the working
   * directory.
   */
  public Source relativeTo(Path start) {
    return new Source(file, start);
  }

  SourceFile file() {
    return file;
  }

  NixPath folder(EvalState state) {
    return folder == null ? state.hostFiles().workingDirectory() : state.hostFiles().toNix(folder);
  }
}
