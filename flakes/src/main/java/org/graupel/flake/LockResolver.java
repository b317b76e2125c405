package org.graupel.flake;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.graupel.lang.runtime.EvalThread;
import org.graupel.lang.source.NixError;
import org.graupel.lang.value.NixPath;
import org.graupel.store.Input;
import org.jspecify.annotations.Nullable;

/** Works out one lock file. It keeps each earlier entry that still fits, and fetches the rest. */
final class LockResolver {
  /**
   * A flake whose inputs are being locked.
   *
   * @param earlier its node in a lock file that there is already
   * @param earlierTop where that lock file's root is
   * @param fromLock whether its inputs were taken from that file, and not from its {@code
   *     flake.nix}
   */
  private record Level(
      InputPath path,
      Map<String, FlakeInput> inputs,
      @Nullable LockNode earlier,
      InputPath earlierTop,
      boolean fromLock) {}

  /** A declaration with the flake that made it; that is null for the caller's overrides. */
  private record Wish(FlakeInput declaration, @Nullable InputPath by) {}

  private final FlakeFetcher trees;
  private final FlakeRegistries registries;
  private final Map<InputPath, Input> forced;
  private final Set<InputPath> updates;
  private final boolean pure;
  private final Map<InputPath, Wish> overrides = new TreeMap<>();

  /** Where each flake's files are. Only a relative input asks, since it may take a fetch. */
  private final Map<InputPath, Supplier<NixPath>> folders = new TreeMap<>();

  private final Set<InputPath> visited = new HashSet<>();
  private final List<Input> ancestors = new ArrayList<>();

  /**
   * Prepares one run.
   *
   * @param forced the caller's overrides
   * @param updates inputs whose earlier entries do not count
   * @param pure whether to refuse whatever is not locked already
   */
  LockResolver(
      FlakeFetcher trees,
      FlakeRegistries registries,
      Map<InputPath, Input> forced,
      Set<InputPath> updates,
      boolean pure) {
    this.trees = trees;
    this.registries = registries;
    this.forced = forced;
    this.updates = updates;
    this.pure = pure;
  }

  LockFile lock(FlakeFile top, @Nullable LockNode earlier) {
    forced.forEach(
        (path, reference) -> overrides.put(path, new Wish(FlakeInput.of(reference, true), null)));
    LockNode root = new LockNode(null);
    folders.put(InputPath.TOP, () -> top.folder);
    fill(root, new Level(InputPath.TOP, top.inputs, earlier, InputPath.TOP, false));
    forced.forEach(
        (path, reference) ->
            warnIfUnused(
                path,
                "the flag '--override-input " + path + " " + trees.show(reference) + "'",
                ""));
    updates.forEach(path -> warnIfUnused(path, "'" + path + "'", " of this flake"));
    LockFile lock = new LockFile(root);
    lock.checkFollows();
    return lock;
  }

  private void warnIfUnused(InputPath path, String subject, String ending) {
    if (!visited.contains(path)) {
      trees.diagnostics().warn(subject + " does not match any input" + ending);
    }
  }

  private void fill(LockNode node, Level level) {
    EvalThread.current().checkCancelled();
    level.inputs().forEach((name, input) -> noteOverrides(level.path().child(name), input, level));
    for (InputPath path : overrides.keySet()) {
      String name = path.names().getLast();
      if (path.equals(level.path().child(name)) && !level.inputs().containsKey(name)) {
        trees
            .diagnostics()
            .warn(
                "input '"
                    + level.path()
                    + "' has an override for a non-existent input '"
                    + name
                    + "'");
      }
    }
    level
        .inputs()
        .forEach(
            (name, declared) -> {
              try {
                node.inputs.put(name, FlakeFetcher.reported(() -> edge(level, name, declared)));
              } catch (NixError e) {
                throw e.trace(
                    null, "while updating the flake input '{}'", level.path().child(name));
              }
            });
  }

  /** Of two flakes that override one input, that nearer to the top wins. */
  private void noteOverrides(InputPath path, FlakeInput input, Level level) {
    input
        .overrides()
        .forEach(
            (name, inner) -> {
              if (inner.reference() != null || inner.follows() != null) {
                overrides.putIfAbsent(path.child(name), new Wish(inner, level.path()));
              }
              noteOverrides(path.child(name), inner, level);
            });
  }

  private LockEdge edge(Level level, String name, FlakeInput declared) {
    InputPath path = level.path().child(name);
    visited.add(path);
    Wish wish = overrides.getOrDefault(path, new Wish(declared, level.path()));
    if (wish.declaration().follows() != null) {
      return wish.declaration().follows();
    }
    Input reference =
        Objects.requireNonNullElseGet(
            wish.declaration().reference(),
            () -> trees.sources().check(Input.of("indirect").with("id", name)));
    InputPath parent = FlakeFetcher.isRelative(reference) ? wish.by() : null;
    boolean isForced = forced.containsKey(path);
    if (!isForced
        && !updates.contains(path)
        && level.earlier() != null
        && level.earlier().inputs.get(name) instanceof LockNode earlier
        && trees.sources().same(earlier.pin().original(), reference)
        && Objects.equals(earlier.pin().parent(), parent)) {
      return kept(earlier, path, wish, level);
    } else if (pure && !trees.isLocked(reference) && !FlakeFetcher.isRelative(reference)) {
      throw new NixError(
          NixError.Kind.DENIED, "cannot update unlocked flake input '" + path + "' in pure mode");
    }
    // With the declared reference as its original, the caller's override outlasts the next locking.
    Input original =
        !isForced
            ? reference
            : declared.reference() != null
                ? declared.reference()
                : declared.follows() != null ? reference : Input.of("indirect").with("id", name);
    if (!declared.isFlake()) {
      FlakeFetcher.Tree tree =
          FlakeFetcher.isRelative(reference)
              ? new FlakeFetcher.Tree(beside(wish, reference), reference)
              : trees.fetch(resolve(reference, path), isForced);
      LockNode node = new LockNode(new LockNode.Pin(original, tree.locked(), false, parent));
      node.folder = tree.root();
      return node;
    }
    FetchedFlake flake = fetch(reference, path, wish);
    LockNode node = new LockNode(new LockNode.Pin(original, flake.locked(), true, parent));
    descend(node, flake, reference, path);
    return node;
  }

  /** A flake that is new here brings its own lock file. */
  private void descend(LockNode node, FetchedFlake flake, Input reference, InputPath path) {
    NixPath folder = flake.file().folder;
    // One relative path means different flakes in different folders.
    Input identity =
        FlakeFetcher.isRelative(reference) ? reference.with("path", folder.toString()) : reference;
    if (ancestors.contains(identity)) {
      throw NixError.evaluation("found circular import of flake '" + trees.show(reference) + "'");
    }
    node.folder = folder;
    LockFile own =
        LockFileReader.read(
            trees, FlakeFetcher.child(folder, LockFile.NAME), "of '" + trees.show(reference) + "'");
    ancestors.add(identity);
    folders.put(path, () -> folder);
    fill(node, new Level(path, flake.file().inputs, own.root(), path, false));
    ancestors.removeLast();
  }

  private LockNode kept(LockNode earlier, InputPath path, Wish wish, Level level) {
    LockNode node = new LockNode(earlier.pin());
    Supplier<FlakeFile> file = () -> fetch(earlier.pin().locked(), path, wish).file();
    if (earlier.pin().isFlake() && needsFlakeFile(earlier, path, level)) {
      FlakeFile read = file.get();
      node.folder = read.folder;
      folders.put(path, () -> read.folder);
      fill(node, new Level(path, read.inputs, earlier, level.earlierTop(), false));
      return node;
    }
    Map<String, FlakeInput> inputs = new TreeMap<>();
    earlier.inputs.forEach(
        (name, edge) ->
            inputs.put(
                name,
                switch (edge) {
                  case LockNode child ->
                      FlakeInput.of(child.pin().original(), child.pin().isFlake());
                  case InputPath follows -> FlakeInput.following(level.earlierTop().plus(follows));
                }));
    earlier.inputs.forEach(
        (name, edge) -> {
          InputPath by = overrider(edge, path, level);
          if (by != null) {
            overrides.putIfAbsent(
                path.child(name), new Wish(Objects.requireNonNull(inputs.get(name)), by));
          }
        });
    folders.put(path, () -> file.get().folder);
    fill(node, new Level(path, inputs, earlier, level.earlierTop(), true));
    return node;
  }

  /**
   * Whether the lock file cannot stand in for a flake's declarations: one of its inputs is to be
   * updated, or may have an override that is gone.
   */
  private boolean needsFlakeFile(LockNode earlier, InputPath path, Level level) {
    return updates.stream().anyMatch(update -> update.isBelow(path))
        || (!level.fromLock()
            && earlier.inputs.entrySet().stream()
                .anyMatch(
                    input ->
                        (input.getValue() instanceof InputPath
                                || overrider(input.getValue(), path, level) != null)
                            && !overrides.containsKey(path.child(input.getKey()))));
  }

  /**
   * The flake above {@code path} that gave one of its locked inputs a relative path, if any did.
   */
  private static @Nullable InputPath overrider(LockEdge input, InputPath path, Level level) {
    InputPath parent = input instanceof LockNode node ? node.pin().parent() : null;
    InputPath by = parent == null ? null : level.earlierTop().plus(parent);
    return by != null && path.isBelow(by) ? by : null;
  }

  private NixPath beside(Wish wish, Input reference) {
    InputPath start = Objects.requireNonNullElse(wish.by(), InputPath.TOP);
    return trees.beside(Objects.requireNonNull(folders.get(start)).get(), reference);
  }

  private FetchedFlake fetch(Input reference, InputPath path, Wish wish) {
    if (!FlakeFetcher.isRelative(reference)) {
      return FetchedFlake.of(trees, resolve(reference, path), path, forced.containsKey(path));
    }
    NixPath folder = FlakeFetcher.inside(beside(wish, reference), reference);
    return new FetchedFlake(reference, reference, new FlakeFile(trees, folder, reference, path));
  }

  private Input resolve(Input reference, InputPath path) {
    FlakeRegistries.Use use =
        forced.containsKey(path) ? FlakeRegistries.Use.ALL : FlakeRegistries.Use.SHARED;
    return registries.resolve(reference, pure ? FlakeRegistries.Use.NONE : use);
  }
}
