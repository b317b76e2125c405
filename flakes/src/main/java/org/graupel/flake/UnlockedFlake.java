package org.graupel.flake;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.graupel.flake.LockOptions.Changes;
import org.graupel.lang.eval.EvalState;
import org.graupel.lang.runtime.Errors;
import org.graupel.lang.source.NixError;
import org.graupel.lang.value.NixPath;
import org.graupel.store.Bytes;
import org.graupel.store.Input;
import org.graupel.store.internal.util.PathCodec;
import org.jspecify.annotations.Nullable;

/**
 * A root flake that has been fetched but not yet locked. Call its methods only inside {@code
 * EvalState.run}.
 */
public final class UnlockedFlake {
  private final FlakeFetcher fetcher;
  private final FlakeRegistries registries;
  private final Input original;
  private final FetchedFlake flake;
  private final boolean pure;

  private UnlockedFlake(
      FlakeFetcher fetcher,
      FlakeRegistries registries,
      Input original,
      boolean granted,
      boolean pure) {
    this.fetcher = fetcher;
    this.original = original;
    this.registries = registries;
    this.pure = pure;
    Input resolved =
        registries.resolve(original, pure ? FlakeRegistries.Use.NONE : FlakeRegistries.Use.ALL);
    this.flake = FetchedFlake.of(fetcher, resolved, InputPath.TOP, granted);
  }

  /** Fetches a flake that the embedding program names. It needs no grant, but its inputs do. */
  public static UnlockedFlake named(EvalState state, String reference) {
    FlakeFetcher fetcher = FlakeFetcher.of(state);
    return FlakeFetcher.reported(
        () ->
            new UnlockedFlake(
                fetcher, FlakeRegistries.of(state), locate(fetcher, reference, true), true, false));
  }

  /** {@code builtins.getFlake}. */
  public static Object get(EvalState state, Input reference) {
    FlakeFetcher fetcher = FlakeFetcher.of(state);

    boolean pure = state.settings().pure();
    if (pure && !fetcher.isLocked(reference)) {
      throw new NixError(
          NixError.Kind.DENIED,
          "in pure mode 'getFlake' refuses the unlocked flake reference '"
              + fetcher.show(reference)
              + "'; add its revision or hash, or pass '--impure'");
    }
    return new UnlockedFlake(fetcher, FlakeRegistries.of(state), reference, false, pure)
        .lock(new LockOptions(Changes.KEEP_IN_MEMORY, false, Set.of(), Map.of(), null, null))
        .value();
  }

  /** Makes the registries resolve one reference to another. */
  public static void override(EvalState state, String from, String to) {
    FlakeFetcher fetcher = FlakeFetcher.of(state);
    FlakeRegistries.of(state).override(locate(fetcher, from, true), locate(fetcher, to, true));
  }

  static Input locate(FlakeFetcher fetcher, String reference, boolean search) {
    return FlakeFetcher.reported(
        () ->
            fetcher
                .sources()
                .locate(
                    reference,
                    fetcher.fetchGateway().workingDirectory(),
                    search,
                    fetcher.diagnostics()::warn));
  }

  public Map<String, String> settings() {
    return flake.file().settings();
  }

  /** The folder of its {@code flake.nix} in a working tree, if it comes from one. */
  public Optional<Path> folder() {
    return fetcher
        .sources()
        .workingTree(flake.resolved())
        .map(
            root ->
                PathCodec.resolve(root, Bytes.utf8(flake.resolved().text("dir").orElse(".")))
                    .normalize());
  }

  /** The names of the inputs that its {@code flake.nix} declares. */
  public List<String> inputNames() {
    return List.copyOf(flake.file().inputs.keySet());
  }

  public String url() {
    return fetcher.show(original);
  }

  public LockedFlake lock(LockOptions options) {
    try {
      return FlakeFetcher.reported(() -> lockAndSave(options));
    } catch (NixError e) {
      throw e.trace(null, "while locking the flake '{}'", url());
    }
  }

  private LockedFlake lockAndSave(LockOptions options) {
    Map<InputPath, Input> forced = new TreeMap<>();
    options.overrides().forEach((path, to) -> forced.put(input(path), locate(fetcher, to, false)));
    Set<InputPath> updates = new TreeSet<>();
    options.updates().forEach(path -> updates.add(input(path)));
    LockFile earlier = earlier(options.from());
    LockFile lock =
        new LockResolver(fetcher, registries, forced, updates, pure)
            .lock(flake.file(), options.recreate() ? null : earlier.root());
    if (options.to() == null && lock.toJson().equals(earlier.toJson())) {
      return new LockedFlake(fetcher, registries, original, flake, lock, false);
    }
    String changes = lock.changesSince(earlier, fetcher);
    if (options.changes() == Changes.KEEP_IN_MEMORY) {
      fetcher
          .diagnostics()
          .warn("not writing modified lock file of flake '" + url() + "':\n" + changes);
      return new LockedFlake(fetcher, registries, original, flake, lock, true);
    }
    return new LockedFlake(
        fetcher, registries, original, save(lock, changes, options), lock, false);
  }

  private static InputPath input(String text) {
    InputPath path = InputPath.parse(text);
    if (path.equals(InputPath.TOP)) {
      throw NixError.evaluation(
          "a zero-length input path would refer to the flake itself, not an input");
    }
    return path;
  }

  private LockFile earlier(@Nullable Path other) {
    if (other == null) {
      NixPath own = FlakeFetcher.child(flake.file().folder, LockFile.NAME);
      return LockFileReader.read(fetcher, own, "of '" + url() + "'");
    } else if (!fetcher.setting("allow-dirty", true)) {
      throw NixError.evaluation("another lock file cannot be used while 'allow-dirty' is off");
    }
    return LockFileReader.read(fetcher, fetcher.hostFiles().grant(other), "'" + other + "'");
  }

  /**
   * Writes the lock file. Returns the flake to go on with, which is a new revision if the file was
   * committed.
   */
  private FetchedFlake save(LockFile lock, String changes, LockOptions options) {
    Optional<Path> root = fetcher.sources().workingTree(original);
    Input unlocked = LockedFlake.unlockedInput(fetcher, lock);
    if (root.isEmpty() && options.to() == null) {
      throw NixError.evaluation(
          "the lock file needs changes, but there is no working tree to write it to in flake '"
              + url()
              + "'; '--no-write-lock-file' keeps them in memory");
    } else if (unlocked != null) {
      String problem =
          "Not writing lock file of flake '%s' because it has an unlocked input ('%s')"
              .formatted(url(), fetcher.show(unlocked));
      if (options.changes() == Changes.WRITE || options.changes() == Changes.COMMIT) {
        throw NixError.evaluation(problem).hint("'--allow-dirty-locks' writes it anyway.");
      } else if (fetcher.setting("warn-dirty", true)) {
        fetcher.diagnostics().warn(problem);
      }
      return flake;
    } else if (options.changes() == Changes.REFUSE) {
      throw NixError.evaluation(
          "flake '"
              + url()
              + "' requires lock file changes, which '--no-update-lock-file' forbids");
    }
    byte[] text = LockedFlake.text(lock);
    if (options.to() != null) {
      fetcher.sources().write(options.to(), text);
      return flake;
    }
    return replace(root.orElseThrow(), text, changes, options.changes() == Changes.COMMIT);
  }

  private FetchedFlake replace(Path root, byte[] text, String changes, boolean commit) {
    NixPath relative =
        FlakeFetcher.child(FlakeFetcher.inside(NixPath.ROOT, original), LockFile.NAME);
    String name = new String(relative.below(NixPath.ROOT), UTF_8);
    NixPath file = FlakeFetcher.child(fetcher.hostFiles().toNix(root), name);
    boolean existed = fetcher.exists(FlakeFetcher.child(flake.file().folder, LockFile.NAME));
    String summary = fetcher.sources().settings().text("commit-lock-file-summary", "");
    String message =
        (summary.isEmpty() ? name + (existed ? ": Update" : ": Add") : summary)
            + "\n\nFlake lock file updates:\n\n"
            + changes
            + "\n";
    fetcher
        .diagnostics()
        .warn(
            existed
                ? "updating lock file \"" + file + "\"" + (changes.isEmpty() ? "" : ":\n" + changes)
                : "creating lock file \"" + file + "\": \n" + changes);
    try {
      fetcher.sources().write(original, name, text, commit ? message : null);
    } catch (InterruptedException e) {
      throw Errors.cancelled();
    }
    if (!commit) {
      // As in Nix, this evaluation goes on with the files that it has read.
      return flake;
    }
    FetchedFlake now = FetchedFlake.of(fetcher, flake.resolved(), InputPath.TOP, true);
    Optional<String> revision = now.locked().text("rev");
    if (revision.isPresent() && !revision.equals(flake.locked().text("rev"))) {
      fetcher.diagnostics().warn("committed new revision '" + revision.get() + "'");
    }
    return now;
  }
}
