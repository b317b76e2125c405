package org.graupel.api;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableSortedMap;
import com.google.common.collect.ImmutableSortedSet;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.graupel.flake.LockOptions;
import org.graupel.flake.LockedFlake;
import org.graupel.flake.UnlockedFlake;
import org.graupel.store.Input;
import org.graupel.store.StorePath;
import org.jspecify.annotations.Nullable;

/**
 * A flake that has been fetched. Its inputs are those in its {@code flake.lock}; any that are
 * missing there are locked in memory when first needed. Only {@link #lock} can write a file.
 * Methods throw a {@link NixException} if an input cannot be fetched or the code fails.
 * Thread-safe, until its evaluation is closed.
 *
 * {@snippet :
 * Path program = evaluation.flake(".").outputs().select("packages.x86_64-linux.default").build();
 * evaluation.flake(".").lock(Flake.Locking.of(Flake.Changes.WRITE).update("nixpkgs"));
 * }
 */
public final class Flake {
  /** What to do when locking would change {@code flake.lock}. */
  public enum Changes {
    /** Warn, and write nothing. */
    KEEP_IN_MEMORY,
    /** Fail. */
    REFUSE,
    /** Write it, unless an input cannot be locked, such as a Git tree with uncommitted changes. */
    WRITE_IF_LOCKED,
    /** Write it, or fail. */
    WRITE,
    /** Write and commit it, or fail. */
    COMMIT
  }

  /**
   * How to lock a flake. An input is named by its path, such as {@code home-manager/nixpkgs}.
   * Immutable and thread-safe.
   */
  public static final class Locking {
    private final LockOptions how;

    private Locking(
        LockOptions.Changes changes,
        boolean recreate,
        Set<String> updates,
        Map<String, String> overrides,
        @Nullable Path from,
        @Nullable Path to) {
      how = new LockOptions(changes, recreate, updates, overrides, from, to);
    }

    /** Keeps every entry of the lock file that still fits {@code flake.nix}. */
    public static Locking of(Changes changes) {
      return new Locking(
          LockOptions.Changes.valueOf(changes.name()), false, Set.of(), Map.of(), null, null);
    }

    /** Updates all inputs to their latest revisions. */
    public Locking updateAll() {
      return new Locking(how.changes(), true, how.updates(), how.overrides(), how.from(), how.to());
    }

    /** Updates this input to its latest revision. */
    public Locking update(String input) {
      Set<String> updates = new HashSet<>(how.updates());
      updates.add(requireNonNull(input));
      return new Locking(
          how.changes(), how.recreate(), updates, how.overrides(), how.from(), how.to());
    }

    /**
     * Replaces an input by another flake, as {@code --override-input} does. That flake needs no
     * grant.
     */
    public Locking override(String input, String reference) {
      Map<String, String> overrides = new HashMap<>(how.overrides());
      overrides.put(requireNonNull(input), requireNonNull(reference));
      return new Locking(
          how.changes(), how.recreate(), how.updates(), overrides, how.from(), how.to());
    }

    /** Reads this file in place of the flake's {@code flake.lock}. */
    public Locking readFrom(Path file) {
      return new Locking(
          how.changes(), how.recreate(), how.updates(), how.overrides(), file, how.to());
    }

    /** Writes this file in place of the flake's {@code flake.lock}, and commits nothing. */
    public Locking writeTo(Path file) {
      return new Locking(
          how.changes(), how.recreate(), how.updates(), how.overrides(), how.from(), file);
    }
  }

  /**
   * A source tree in the store. Immutable.
   *
   * @param resolved its reference after the registries were asked
   * @param locked the reference that always gives this tree, with its {@code narHash}
   * @param url the locked reference as a URL
   */
  public record Tree(StorePath path, Input resolved, Input locked, String url) {}

  /**
   * The source of a flake, and those of its inputs. An input that follows another is left out.
   * Immutable.
   *
   * @param path empty for a relative input, which lies in another input's tree
   */
  public record Sources(Optional<StorePath> path, Map<String, Sources> inputs) {
    /** Copies and sorts the map. */
    public Sources {
      inputs = ImmutableSortedMap.copyOf(inputs);
    }

    /** All the store paths, sorted. */
    public Set<StorePath> paths() {
      ImmutableSortedSet.Builder<StorePath> paths = ImmutableSortedSet.naturalOrder();
      path.ifPresent(paths::add);
      inputs.values().forEach(input -> paths.addAll(input.paths()));
      return paths.build();
    }
  }

  private final Evaluation evaluation;
  private final UnlockedFlake flake;

  /** Accessed only inside {@link Evaluation#run}, which runs one call at a time. */
  private @Nullable LockedFlake locked;

  Flake(Evaluation evaluation, UnlockedFlake flake) {
    this.evaluation = evaluation;
    this.flake = flake;
  }

  /**
   * Returns this flake with its inputs locked as the options say, and may write {@code flake.lock}.
   * Changes to the lock file are reported as {@linkplain Event.Warning warnings}.
   *
   * @throws NixException if an input cannot be fetched or is not granted, or the lock file is
   *     malformed or cannot be changed as asked
   */
  public Flake lock(Locking locking) {
    return evaluation.run(
        () -> {
          Flake result = new Flake(evaluation, flake);
          result.locked = flake.lock(locking.how);
          return result;
        });
  }

  /**
   * What {@code builtins.getFlake} gives: the outputs, with {@code inputs}, {@code outPath} and
   * more.
   */
  public Value value() {
    return new Value(evaluation, ask(LockedFlake::value));
  }

  /**
   * The result of the flake's function {@code outputs}.
   *
   * @throws NixException if the flake cannot be locked, or that function fails
   */
  public Value outputs() {
    return value().get("outputs");
  }

  /** The root of the lazy tree that {@code nix flake show} prints. */
  public FlakeOutput show(Set<FlakeOutput.Option> options) {
    return new FlakeOutput(List.of(), outputs(), Set.copyOf(options));
  }

  /**
   * Checks the outputs for the engine's system as {@code nix flake check --no-build} does. It goes
   * on after a faulty output. Deprecated and unknown outputs are {@linkplain Event.Warning
   * warnings}.
   *
   * @throws NixException if the set of outputs does not evaluate, or the evaluation is cancelled
   */
  public FlakeCheck check() {
    return check(false, new FlakeCheck.Listener() {});
  }

  /** Like {@link #check()}, for all systems if you wish, and with a listener for its progress. */
  public FlakeCheck check(boolean allSystems, FlakeCheck.Listener listener) {
    return new OutputChecker(evaluation, allSystems, listener).check(outputs());
  }

  /** The set that {@code nix flake metadata --json} prints. */
  public Value metadata() {
    return evaluation.value(ask(LockedFlake::metadata));
  }

  /** The text of an up-to-date {@code flake.lock}, whether or not it has been written. */
  public String lockFile() {
    return ask(LockedFlake::lockFile);
  }

  /**
   * Whether the {@code url} in its metadata is locked, and so always names the same files. That of
   * a Git tree with uncommitted changes is not.
   */
  public boolean isPinned() {
    return ask(LockedFlake::isPinned);
  }

  /**
   * The settings in its {@code nixConfig}. The engine applies none of them; see {@link
   * NixConf#withSettingsOf}.
   *
   * @throws NixException if a value has a type that no setting takes
   */
  public Map<String, String> settings() {
    return Collections.unmodifiableMap(evaluation.run(flake::settings));
  }

  /**
   * Resolves the names of this flake's inputs to those inputs for the rest of the evaluation, as
   * {@code --inputs-from} does.
   */
  public void registerInputs() {
    ask(
        inputs -> {
          inputs.registerInputs();
          return true;
        });
  }

  /** Fetches all inputs into the store, as {@code nix flake archive} does. */
  public Sources fetchSources() {
    return sources(true);
  }

  /** The store paths that {@link #fetchSources} would return, computed from the lock file. */
  public Sources sources() {
    return sources(false);
  }

  private Sources sources(boolean fetch) {
    return ask(
        inputs -> below(List.of(), Optional.of(inputs.source()), inputs.inputSources(fetch)));
  }

  private static Sources below(
      List<String> parent, Optional<StorePath> own, Map<List<String>, Optional<StorePath>> all) {
    Map<String, Sources> inputs = new HashMap<>();
    all.forEach(
        (path, tree) -> {
          if (path.subList(0, path.size() - 1).equals(parent)) {
            inputs.put(path.getLast(), below(path, tree, all));
          }
        });
    return new Sources(own, inputs);
  }

  /** The names of the inputs that its {@code flake.nix} declares, sorted. This fetches none. */
  public List<String> inputNames() {
    return flake.inputNames();
  }

  /** The folder with its {@code flake.nix}, if it comes from a working tree or a path. */
  public Optional<Path> folder() {
    return evaluation.run(flake::folder);
  }

  /** Its reference as a URL. */
  @Override
  public String toString() {
    return flake.url();
  }

  Evaluation evaluation() {
    return evaluation;
  }

  private <T> T ask(Function<LockedFlake, T> question) {
    return evaluation.run(
        () -> {
          if (locked == null) {
            locked = flake.lock(Locking.of(Changes.KEEP_IN_MEMORY).how);
          }
          return question.apply(locked);
        });
  }
}
