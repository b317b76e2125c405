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

/**
 * Computes one lock file. It keeps each existing entry that still matches its declaration, and
 * fetches the other inputs.
 */
final class LockResolver {
  /**
   * A flake whose inputs are being locked.
   *
   * @param earlier its node in an existing lock file, if any
   * @param earlierTop the path of the flake that owns that lock file
   * @param fromLock whether its inputs were taken from that file, and not from its {@code
   *     flake.nix}
   */
  private record Frame(
      InputPath path,
      Map<String, FlakeInput> inputs,
      @Nullable LockNode earlier,
      InputPath earlierTop,
      boolean fromLock) {}

  /**
   * The declaration of an input after overrides, and the flake that made it; null for the caller's
   * overrides.
   */
  private record EffectiveInput(FlakeInput declaration, @Nullable InputPath declaredBy) {}

  private final FlakeFetcher fetcher;
  private final FlakeRegistries registries;
  private final Map<InputPath, Input> forced;
  private final Set<InputPath> updates;
  private final boolean pure;
  private final Map<InputPath, EffectiveInput> overrides = new TreeMap<>();

  /**
   * The source directory of each flake. It is lazy, since it may need a fetch and only relative
   * inputs use it.
   */
  private final Map<InputPath, Supplier<NixPath>> folders = new TreeMap<>();

  private final Set<InputPath> visited = new HashSet<>();
  private final List<Input> ancestors = new ArrayList<>();

  /**
   * Prepares one run.
   *
   * @param forced the caller's overrides
   * @param updates inputs whose existing entries are ignored
   * @param pure whether to reject inputs that are not already locked
   */
  LockResolver(
      FlakeFetcher fetcher,
      FlakeRegistries registries,
      Map<InputPath, Input> forced,
      Set<InputPath> updates,
      boolean pure) {
    this.fetcher = fetcher;
    this.registries = registries;
    this.forced = forced;
    this.updates = updates;
    this.pure = pure;
  }

  LockFile lock(FlakeFile top, @Nullable LockNode earlier) {
    forced.forEach(
        (path, reference) ->
            overrides.put(path, new EffectiveInput(FlakeInput.of(reference, true), null)));
    LockNode root = new LockNode(null);
    folders.put(InputPath.TOP, () -> top.folder);
    fill(root, new Frame(InputPath.TOP, top.inputs, earlier, InputPath.TOP, false));
    forced.forEach(
        (path, reference) ->
            warnIfUnused(
                path,
                "the flag '--override-input " + path + " " + fetcher.show(reference) + "'",
                ""));
    updates.forEach(path -> warnIfUnused(path, "'" + path + "'", " of this flake"));
    LockFile lock = new LockFile(root);
    lock.checkFollows();
    return lock;
  }

  private void warnIfUnused(InputPath path, String subject, String ending) {
    if (!visited.contains(path)) {
      fetcher.diagnostics().warn(subject + " does not match any input" + ending);
    }
  }

  private void fill(LockNode node, Frame frame) {
    EvalThread.current().checkCancelled();
    frame.inputs().forEach((name, input) -> noteOverrides(frame.path().child(name), input, frame));
    for (InputPath path : overrides.keySet()) {
      String name = path.names().getLast();
      if (path.equals(frame.path().child(name)) && !frame.inputs().containsKey(name)) {
        fetcher
            .diagnostics()
            .warn(
                "input '"
                    + frame.path()
                    + "' has an override for a non-existent input '"
                    + name
                    + "'");
      }
    }
    frame
        .inputs()
        .forEach(
            (name, declared) -> {
              try {
                node.inputs.put(name, FlakeFetcher.reported(() -> edge(frame, name, declared)));
              } catch (NixError e) {
                throw e.trace(null, "while locking the input '{}'", frame.path().child(name));
              }
            });
  }

  /**
   * Records the overrides in a declaration. If two flakes override one input, the one nearer to the
   * root wins.
   */
  private void noteOverrides(InputPath path, FlakeInput input, Frame frame) {
    input
        .overrides()
        .forEach(
            (name, inner) -> {
              if (inner.reference() != null || inner.follows() != null) {
                overrides.putIfAbsent(path.child(name), new EffectiveInput(inner, frame.path()));
              }
              noteOverrides(path.child(name), inner, frame);
            });
  }

  private LockEdge edge(Frame frame, String name, FlakeInput declared) {
    InputPath path = frame.path().child(name);
    visited.add(path);
    EffectiveInput effective =
        overrides.getOrDefault(path, new EffectiveInput(declared, frame.path()));
    if (effective.declaration().follows() != null) {
      return effective.declaration().follows();
    }
    Input reference =
        Objects.requireNonNullElseGet(
            effective.declaration().reference(),
            () -> fetcher.sources().check(Input.of("indirect").with("id", name)));
    InputPath parent = FlakeFetcher.isRelative(reference) ? effective.declaredBy() : null;
    boolean isForced = forced.containsKey(path);
    if (!isForced
        && !updates.contains(path)
        && frame.earlier() != null
        && frame.earlier().inputs.get(name) instanceof LockNode earlier
        && fetcher.sources().same(earlier.pin().original(), reference)
        && Objects.equals(earlier.pin().parent(), parent)) {
      return kept(earlier, path, effective, frame);
    } else if (pure && !fetcher.isLocked(reference) && !FlakeFetcher.isRelative(reference)) {
      throw new NixError(
          NixError.Kind.DENIED,
          "the input '" + path + "' is not in the lock file, and pure mode cannot lock it");
    }
    // Recording the declared reference as the original makes the caller's override survive the
    // next locking.
    Input original =
        !isForced
            ? reference
            : declared.reference() != null
                ? declared.reference()
                : declared.follows() != null ? reference : Input.of("indirect").with("id", name);
    if (!declared.isFlake()) {
      FlakeFetcher.Tree tree =
          FlakeFetcher.isRelative(reference)
              ? new FlakeFetcher.Tree(beside(effective, reference), reference)
              : fetcher.fetch(resolve(reference, path), isForced);
      LockNode node = new LockNode(new LockNode.Pin(original, tree.locked(), false, parent));
      node.folder = tree.root();
      return node;
    }
    FetchedFlake flake = fetch(reference, path, effective);
    LockNode node = new LockNode(new LockNode.Pin(original, flake.locked(), true, parent));
    descend(node, flake, reference, path);
    return node;
  }

  /** Locks the inputs of a newly fetched flake, starting from that flake's own lock file. */
  private void descend(LockNode node, FetchedFlake flake, Input reference, InputPath path) {
    NixPath folder = flake.file().folder;
    // For cycle detection, the same relative path in two directories is two different flakes.
    Input identity =
        FlakeFetcher.isRelative(reference) ? reference.with("path", folder.toString()) : reference;
    if (ancestors.contains(identity)) {
      throw NixError.evaluation(
          "circular import: the flake '" + fetcher.show(reference) + "' is among its own inputs");
    }
    node.folder = folder;
    LockFile own =
        LockFileReader.read(
            fetcher,
            FlakeFetcher.child(folder, LockFile.NAME),
            "of '" + fetcher.show(reference) + "'");
    ancestors.add(identity);
    folders.put(path, () -> folder);
    fill(node, new Frame(path, flake.file().inputs, own.root(), path, false));
    ancestors.removeLast();
  }

  private LockNode kept(LockNode earlier, InputPath path, EffectiveInput effective, Frame frame) {
    LockNode node = new LockNode(earlier.pin());
    Supplier<FlakeFile> file = () -> fetch(earlier.pin().locked(), path, effective).file();
    if (earlier.pin().isFlake() && needsFlakeFile(earlier, path, frame)) {
      FlakeFile read = file.get();
      node.folder = read.folder;
      folders.put(path, () -> read.folder);
      fill(node, new Frame(path, read.inputs, earlier, frame.earlierTop(), false));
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
                  case InputPath follows -> FlakeInput.following(frame.earlierTop().plus(follows));
                }));
    earlier.inputs.forEach(
        (name, edge) -> {
          InputPath declaredBy = overrider(edge, path, frame);
          if (declaredBy != null) {
            overrides.putIfAbsent(
                path.child(name),
                new EffectiveInput(Objects.requireNonNull(inputs.get(name)), declaredBy));
          }
        });
    folders.put(path, () -> file.get().folder);
    fill(node, new Frame(path, inputs, earlier, frame.earlierTop(), true));
    return node;
  }

  /**
   * Whether a flake's {@code flake.nix} must be read although it is locked: one of its inputs is to
   * be updated, or was locked by an override that may have been removed.
   */
  private boolean needsFlakeFile(LockNode earlier, InputPath path, Frame frame) {
    return updates.stream().anyMatch(update -> update.isBelow(path))
        || (!frame.fromLock()
            && earlier.inputs.entrySet().stream()
                .anyMatch(
                    input ->
                        (input.getValue() instanceof InputPath
                                || overrider(input.getValue(), path, frame) != null)
                            && !overrides.containsKey(path.child(input.getKey()))));
  }

  /**
   * The ancestor of {@code path} that overrode one of its locked inputs with a relative path, or
   * null if none did.
   */
  private static @Nullable InputPath overrider(LockEdge input, InputPath path, Frame frame) {
    InputPath parent = input instanceof LockNode node ? node.pin().parent() : null;
    InputPath declaredBy = parent == null ? null : frame.earlierTop().plus(parent);
    return declaredBy != null && path.isBelow(declaredBy) ? declaredBy : null;
  }

  private NixPath beside(EffectiveInput effective, Input reference) {
    InputPath start = Objects.requireNonNullElse(effective.declaredBy(), InputPath.TOP);
    return fetcher.beside(Objects.requireNonNull(folders.get(start)).get(), reference);
  }

  private FetchedFlake fetch(Input reference, InputPath path, EffectiveInput effective) {
    if (!FlakeFetcher.isRelative(reference)) {
      return FetchedFlake.of(fetcher, resolve(reference, path), path, forced.containsKey(path));
    }
    NixPath folder = FlakeFetcher.inside(beside(effective, reference), reference);
    return new FetchedFlake(reference, reference, new FlakeFile(fetcher, folder, reference, path));
  }

  private Input resolve(Input reference, InputPath path) {
    FlakeRegistries.Use use =
        forced.containsKey(path) ? FlakeRegistries.Use.ALL : FlakeRegistries.Use.SHARED;
    return registries.resolve(reference, pure ? FlakeRegistries.Use.NONE : use);
  }
}
