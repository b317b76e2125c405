package org.graupel.flake;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.graupel.lang.runtime.EvalThread;
import org.graupel.lang.source.NixError;
import org.jspecify.annotations.Nullable;

/** The graph of a flake's inputs, as {@code flake.lock} holds it. */
record LockFile(LockNode root) {
  static final String NAME = "flake.lock";
  static final long VERSION = 7;

  Map<String, Object> toJson() {
    Map<String, Object> nodes = new HashMap<>();
    return Map.of(
        "version", VERSION, "root", add("root", root, nodes, new HashMap<>()), "nodes", nodes);
  }

  /**
   * Adds a node to the JSON, and returns its key. The key is the name of the first input that
   * reaches it in depth-first order, with a number if that is taken.
   */
  private String add(
      String inputName, LockNode node, Map<String, Object> nodes, Map<LockNode, String> names) {
    String known = names.get(node);
    if (known != null) {
      return known;
    }
    EvalThread.current().checkCancelled();
    String name = inputName;
    for (int n = 2; nodes.containsKey(name); n++) {
      name = inputName + "_" + n;
    }
    Map<String, Object> json = new HashMap<>();
    nodes.put(name, json);
    names.put(node, name);
    Map<String, Object> inputs = new HashMap<>();
    node.inputs.forEach(
        (input, edge) ->
            inputs.put(
                input,
                switch (edge) {
                  case LockNode child -> add(input, child, nodes, names);
                  case InputPath follows -> follows.names();
                }));
    if (!inputs.isEmpty()) {
      json.put("inputs", inputs);
    }
    if (!node.equals(root)) {
      LockNode.Pin pin = node.pin();
      json.put("original", pin.original().attributes());
      json.put("locked", pin.locked().with(FlakeFetcher.FINAL, null).attributes());
      if (!pin.isFlake()) {
        json.put("flake", false);
      }
      if (pin.parent() != null) {
        json.put("parent", pin.parent().names());
      }
    }
    return name;
  }

  /**
   * Every input by its path. The inputs of a shared node appear only under the first path to it.
   */
  SortedMap<InputPath, LockEdge> edges() {
    SortedMap<InputPath, LockEdge> edges = new TreeMap<>();
    collect(InputPath.TOP, root, edges, new HashSet<>());
    return edges;
  }

  private static void collect(
      InputPath at, LockNode node, Map<InputPath, LockEdge> edges, Set<LockNode> seen) {
    node.inputs.forEach(
        (name, edge) -> {
          edges.put(at.child(name), edge);
          if (edge instanceof LockNode child && seen.add(child)) {
            collect(at.child(name), child, edges, seen);
          }
        });
  }

  /** The node that an edge leads to. {@link #checkFollows} has made sure that there is one. */
  LockNode target(LockEdge edge) {
    return requireNonNull(find(edge, new ArrayList<>()));
  }

  private @Nullable LockNode find(@Nullable LockEdge edge, List<InputPath> followed) {
    if (!(edge instanceof InputPath path)) {
      return (LockNode) edge;
    }
    EvalThread.current().checkCancelled();
    int earlier = followed.indexOf(path);
    followed.add(path);
    if (earlier >= 0) {
      throw NixError.evaluation(
          followed.stream()
              .skip(earlier)
              .map(InputPath::toString)
              .collect(Collectors.joining(" -> ", "follow cycle detected: [", "]")));
    }
    LockNode node = root;
    for (String name : path.names()) {
      node = node == null ? null : find(node.inputs.get(name), followed);
    }
    followed.removeLast();
    return node;
  }

  void checkFollows() {
    edges()
        .forEach(
            (path, edge) -> {
              if (find(edge, new ArrayList<>()) == null) {
                throw NixError.evaluation(
                    "input '" + path + "' follows a non-existent input '" + edge + "'");
              }
            });
  }

  /** What has changed since an older lock file, for people to read. */
  String changesSince(LockFile older, FlakeFetcher fetcher) {
    Map<InputPath, LockEdge> before = older.edges();
    Map<InputPath, LockEdge> after = edges();
    Set<InputPath> paths = new TreeSet<>(before.keySet());
    paths.addAll(after.keySet());
    List<String> changes = new ArrayList<>();
    for (InputPath path : paths) {
      LockEdge was = before.get(path);
      LockEdge is = after.get(path);
      if (is == null) {
        changes.add("• Removed input '" + path + "'");
      } else if (was == null) {
        changes.add("• Added input '" + path + "':\n    " + show(is, fetcher));
      } else if (!meaning(was).equals(meaning(is))) {
        changes.add(
            "• Updated input '"
                + path
                + "':\n    "
                + show(was, fetcher)
                + "\n  → "
                + show(is, fetcher));
      }
    }
    return String.join("\n", changes);
  }

  private static Object meaning(LockEdge edge) {
    return edge instanceof LockNode node
        ? node.pin().locked().with(FlakeFetcher.FINAL, null)
        : edge;
  }

  private static String show(LockEdge edge, FlakeFetcher fetcher) {
    return edge instanceof LockNode node
        ? "'" + fetcher.show(node.pin().locked()) + "'" + FlakeFetcher.day(node.pin().locked())
        : "follows '" + edge + "'";
  }
}
