package org.graupel.api;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.graupel.flake.LockOptions;
import org.graupel.flake.LockedFlake;
import org.graupel.flake.UnlockedFlake;
import org.jspecify.annotations.Nullable;

/**
 * A flake that has been fetched. Its inputs are those of its {@code flake.lock}; any that this
 * lacks are locked in memory when they are first needed. Only {@link #lock} can write a file.
 * Methods may throw a {@link NixException}. Thread-safe, until its evaluation is closed.
 *
 * {@snippet :
 * Path program = evaluation.flake(".").outputs().select("packages.x86_64-linux.default").build();
 * evaluation.flake(".").lock(Flake.Locking.of(Flake.Changes.WRITE).update("nixpkgs"));
 * }
 */
public final class Flake {
  /** What to do when the lock file is not as it should be. */
  public enum Changes {
    /** Warn, and write nothing. */
    KEEP_IN_MEMORY,
    /** Fail. */
    REFUSE,
    /** Write it, unless an input cannot be locked, as a Git tree with changes cannot. */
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

    /** Locks all inputs anew. */
    public Locking updateAll() {
      return new Locking(how.changes(), true, how.updates(), how.overrides(), how.from(), how.to());
    }

    /** Locks this input anew. */
    public Locking update(String input) {
      Set<String> updates = new HashSet<>(how.updates());
      updates.add(requireNonNull(input));
      return new Locking(
          how.changes(), how.recreate(), updates, how.overrides(), how.from(), how.to());
    }

    /** Takes another flake for an input. The caller's word is grant enough to fetch it. */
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

  private final Evaluation evaluation;
  private final UnlockedFlake flake;

  /** Only code in a run touches this, and runs take turns. */
  private @Nullable LockedFlake locked;

  Flake(Evaluation evaluation, UnlockedFlake flake) {
    this.evaluation = evaluation;
    this.flake = flake;
  }

  /** The same flake with its inputs locked this way. Each change is told as a warning. */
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

  /** What the function {@code outputs} returns. */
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

  /** The text that its {@code flake.lock} has, or should have. */
  public String lockFile() {
    return ask(LockedFlake::lockFile);
  }

  /** Whether the {@code url} of its metadata names these very files for good. */
  public boolean isPinned() {
    return ask(LockedFlake::isPinned);
  }

  /** The settings that its {@code nixConfig} asks for. The library obeys none of them. */
  public Map<String, String> settings() {
    return Collections.unmodifiableMap(evaluation.run(flake::settings));
  }

  /**
   * Makes the names of its inputs stand for them in this evaluation, as {@code --inputs-from} does.
   */
  public void registerInputs() {
    ask(
        inputs -> {
          inputs.registerInputs();
          return true;
        });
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
