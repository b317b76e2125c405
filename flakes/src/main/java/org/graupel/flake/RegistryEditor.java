package org.graupel.flake;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.graupel.flake.RegistryFile.Entry;
import org.graupel.lang.eval.EvalState;
import org.graupel.lang.format.FormatException;
import org.graupel.lang.source.NixError;
import org.graupel.store.Bytes;
import org.graupel.store.Input;
import org.graupel.store.StoreException;
import org.graupel.store.internal.util.IoErrors;
import org.graupel.store.internal.util.PathCodec;
import org.jspecify.annotations.Nullable;

/** Lists and edits flake registries. Call its methods only inside {@code EvalState.run}. */
public final class RegistryEditor {
  /** An entry, with its references as URLs. */
  public record Listed(String scope, String from, String to) {}

  private final FlakeFetcher fetcher;
  private final FlakeRegistries registries;

  public RegistryEditor(EvalState state) {
    fetcher = FlakeFetcher.of(state);
    registries = FlakeRegistries.of(state);
  }

  public List<Listed> list() {
    List<Listed> lines = new ArrayList<>();
    registries
        .all()
        .forEach(
            (scope, entries) ->
                entries.forEach(
                    entry ->
                        lines.add(
                            new Listed(
                                scope, fetcher.show(entry.from()), fetcher.show(entry.to())))));
    return lines;
  }

  public Path userFile() {
    return PathCodec.toPath(FileSystems.getDefault(), Bytes.utf8(registries.userFile()));
  }

  public String resolve(String reference) {
    return fetcher.url(registries.resolve(parse(reference), FlakeRegistries.Use.ALL));
  }

  /** Replaces the entry for {@code from}, or with a null {@code to} removes it. */
  public void set(Path file, String from, @Nullable String to) {
    replace(file, parse(from), to == null ? null : parse(to));
  }

  public void pin(Path file, String from, String to) {
    Input locked =
        fetcher
            .fetch(registries.resolve(parse(to), FlakeRegistries.Use.ALL), true)
            .locked()
            .with(FlakeFetcher.FINAL, null);
    if (!fetcher.isLocked(locked)) {
      fetcher.diagnostics().warn("flake '" + fetcher.show(locked) + "' is not locked");
    }
    replace(file, parse(from), locked);
  }

  /** A registry is read from any folder, so a relative path is made absolute. */
  private Input parse(String reference) {
    Input input = FlakeFetcher.reported(() -> fetcher.sources().parse(reference, true));
    return FlakeFetcher.isRelative(input) ? UnlockedFlake.locate(fetcher, reference, false) : input;
  }

  private void replace(Path file, Input from, @Nullable Input to) {
    Input name = from.with("dir", null);
    List<Entry> entries = new ArrayList<>();
    try {
      // The file may be a link into a repository of dotfiles, which must stay one.
      Path real = Files.exists(file) ? file.toRealPath() : file.toAbsolutePath();
      if (Files.exists(real)) {
        RegistryFile.parse(fetcher.sources(), Files.readAllBytes(real), entries);
      }
      entries.removeIf(entry -> entry.from().equals(name));
      if (to != null) {
        entries.add(new Entry(name, to, false));
      }
      Files.createDirectories(requireNonNull(real.getParent()));
      fetcher.sources().write(real, RegistryFile.print(entries));
    } catch (IOException e) {
      throw failure(file, IoErrors.reason(e));
    } catch (FormatException | StoreException e) {
      throw failure(file, String.valueOf(e.getMessage()));
    }
    registries.forget();
  }

  private static NixError failure(Path file, String reason) {
    return NixError.evaluation("cannot change flake registry '" + file + "': " + reason);
  }
}
