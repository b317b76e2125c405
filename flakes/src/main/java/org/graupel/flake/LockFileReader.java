package org.graupel.flake;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.graupel.lang.format.FormatException;
import org.graupel.lang.source.NixError;
import org.graupel.lang.value.NixPath;
import org.graupel.store.Input;
import org.graupel.store.StoreException;

/** Reads and checks one lock file. */
final class LockFileReader {
  private static final long OLDEST_VERSION = 5;

  private final FlakeFetcher fetcher;
  private final Map<String, Object> nodes;
  private final Map<String, LockNode> done = new HashMap<>();
  private final Set<String> begun = new HashSet<>();

  private LockFileReader(FlakeFetcher fetcher, Map<String, Object> nodes) {
    this.fetcher = fetcher;
    this.nodes = nodes;
  }

  /**
   * Reads a lock file; a missing one counts as empty. {@code name} describes it in error messages.
   */
  static LockFile read(FlakeFetcher fetcher, NixPath file, String name) {
    byte[] text = fetcher.read(file);
    if (text == null) {
      return new LockFile(new LockNode(null));
    }
    try {
      Map<String, Object> json = LockJson.object(LockJson.parse(text), "its content");
      int version = LockJson.version(json);
      if (version < OLDEST_VERSION || version > LockFile.VERSION) {
        throw NixError.evaluation("lock file " + name + " has unsupported version " + version);
      }
      Object nodes = json.get("nodes");
      LockFileReader reader =
          new LockFileReader(
              fetcher, LockJson.isAbsent(nodes) ? Map.of() : LockJson.object(nodes, "'nodes'"));
      return new LockFile(reader.node(LockJson.text(json.get("root"), "'root'"), true));
    } catch (FormatException | StoreException e) {
      throw NixError.evaluation("cannot read lock file " + name + ": " + e.getMessage());
    }
  }

  private LockNode node(String key, boolean isRoot) {
    LockNode known = done.get(key);
    if (known != null) {
      return known;
    }
    String what = "node '" + key + "'";
    if (!begun.add(key)) {
      throw new FormatException(what + " is among its own inputs");
    }
    Object given = nodes.get(key);
    // Nix treats a root that is missing, or is not an object, as one without inputs.
    Map<String, Object> json =
        isRoot && !(given instanceof Map<?, ?>) ? Map.of() : LockJson.object(given, what);
    LockNode node = new LockNode(isRoot ? null : pin(json, what));
    LockJson.members(json.get("inputs"))
        .forEach(
            (name, target) -> {
              String input = "input '" + name + "' of " + what;
              node.inputs.put(
                  name,
                  target instanceof List<?>
                      ? path(target, input)
                      : node(LockJson.text(target, input), false));
            });
    done.put(key, node);
    return node;
  }

  private LockNode.Pin pin(Map<String, Object> json, String what) {
    Map<String, Object> attributes = LockJson.object(json.get("locked"), "'locked' of " + what);
    // Version 5 has the attributes found by fetching, such as narHash, in a separate object.
    attributes.putAll(LockJson.members(json.get("info")));
    Input locked = fetcher.sources().check(LockJson.input(attributes, what));
    boolean hashed = locked.narHash().isPresent();
    if (!fetcher.isLocked(locked) && !FlakeFetcher.isRelative(locked)) {
      String problem = what + " has the unlocked input '" + fetcher.show(locked) + "'";
      if (!hashed) {
        throw new FormatException(problem);
      }
      fetcher
          .diagnostics()
          .warn(
              "Lock file entry '"
                  + fetcher.show(locked)
                  + "' is unlocked; only its NAR hash identifies it");
    }
    Object parent = json.get("parent");
    return new LockNode.Pin(
        fetcher
            .sources()
            .check(
                LockJson.input(
                    LockJson.object(json.get("original"), "'original' of " + what), what)),
        locked.with(FlakeFetcher.FINAL, true),
        LockJson.flag(json.getOrDefault("flake", true), "'flake' of " + what),
        parent == null ? null : path(parent, "'parent' of " + what));
  }

  private static InputPath path(Object json, String what) {
    return new InputPath(
        LockJson.list(json, what).stream()
            .map(name -> LockJson.text(name, "a name in " + what))
            .toList());
  }
}
