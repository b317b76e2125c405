package org.graupel.api;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.graupel.flake.RegistryEditor;

/**
 * The registries that say which flake a name such as {@code nixpkgs} stands for. Get it from {@link
 * Evaluation#registry}. Methods throw a {@link NixException} if a reference is malformed, or a file
 * cannot be changed. A malformed file is never overwritten. Thread-safe, until its evaluation is
 * closed; the files have no lock, as in Nix.
 */
public final class FlakeRegistry {
  /** Where an entry comes from. An earlier scope wins. */
  public enum Scope {
    /** {@link Evaluation#overrideFlake}. */
    FLAGS,
    /** The {@linkplain #userFile user's file}. */
    USER,
    /** The file beside the system's {@code nix.conf}. */
    SYSTEM,
    /** The setting {@code flake-registry}. */
    GLOBAL
  }

  /** One entry, with both references as URLs. Immutable. */
  public record Entry(Scope scope, String from, String to) {}

  private final Evaluation evaluation;

  FlakeRegistry(Evaluation evaluation) {
    this.evaluation = evaluation;
  }

  /**
   * The entries, in the order in which they are tried. The user's and system's need all files
   * granted.
   */
  public List<Entry> entries() {
    return evaluation.run(() -> editor().list()).stream()
        .map(
            line ->
                new Entry(
                    Scope.valueOf(line.scope().toUpperCase(Locale.ROOT)), line.from(), line.to()))
        .toList();
  }

  /** The URL that a reference stands for. Nothing is fetched but the global registry. */
  public String resolve(String reference) {
    return evaluation.run(() -> editor().resolve(reference));
  }

  /** The user's registry, usually {@code ~/.config/nix/registry.json}. It need not exist. */
  public Path userFile() {
    return evaluation.run(() -> editor().userFile());
  }

  /** Makes one reference stand for another, in place of any earlier entry of the file. */
  public void add(Path file, String from, String to) {
    edit(editor -> editor.set(file, from, to));
  }

  /** Like {@link #add}, but fetches {@code to} and records the revision that it has now. */
  public void pin(Path file, String from, String to) {
    edit(editor -> editor.pin(file, from, to));
  }

  /** Removes the entry for a reference, if the file has one. */
  public void remove(Path file, String from) {
    edit(editor -> editor.set(file, from, null));
  }

  private void edit(Consumer<RegistryEditor> change) {
    evaluation.run(
        () -> {
          change.accept(editor());
          return true;
        });
  }

  private RegistryEditor editor() {
    return new RegistryEditor(evaluation.state());
  }
}
