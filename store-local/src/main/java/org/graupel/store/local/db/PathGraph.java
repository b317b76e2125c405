package org.graupel.store.local.db;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.graupel.store.GarbageStore;
import org.graupel.store.StorePath;
import org.jspecify.annotations.Nullable;

/**
 * A snapshot of the valid paths and their references, on which the collector marks live paths. Not
 * thread-safe.
 */
public final class PathGraph {
  public static final class Node {
    public final StorePath path;
    public final long narSize;
    final List<Node> references = new ArrayList<>();
    final List<Node> outputs = new ArrayList<>();
    @Nullable Node deriver;
    private boolean alive;
    private int referrersLeft;

    private Node(StorePath path, long narSize) {
      this.path = path;
      this.narSize = narSize;
    }

    public boolean isAlive() {
      return alive;
    }
  }

  private final Map<StorePath, Node> nodes = new LinkedHashMap<>();

  Node add(StorePath path, long narSize) {
    Node node = new Node(path, narSize);
    nodes.put(path, node);
    return node;
  }

  public @Nullable Node get(StorePath path) {
    return nodes.get(path);
  }

  public Collection<Node> nodes() {
    return nodes.values();
  }

  /** Marks a path as live, if it is in the graph, along with every path that it keeps alive. */
  public void keep(StorePath path, GarbageStore.Options options) {
    ArrayDeque<Node> unexplored = new ArrayDeque<>();
    mark(nodes.get(path), unexplored);
    for (Node node = unexplored.poll(); node != null; node = unexplored.poll()) {
      for (Node reference : node.references) {
        mark(reference, unexplored);
      }
      if (options.keepOutputs()) {
        node.outputs.forEach(output -> mark(output, unexplored));
      }
      if (options.keepDerivations()) {
        mark(node.deriver, unexplored);
      }
    }
  }

  private static void mark(@Nullable Node node, ArrayDeque<Node> unexplored) {
    if (node != null && !node.alive) {
      node.alive = true;
      unexplored.add(node);
    }
  }

  /** The unmarked paths, each before those that it refers to. */
  public List<Node> deadReferrersFirst() {
    List<Node> dead = nodes.values().stream().filter(node -> !node.alive).toList();
    for (Node node : dead) {
      for (Node reference : node.references) {
        reference.referrersLeft += reference.path.equals(node.path) ? 0 : 1;
      }
    }
    // A stack keeps close to the order of registration, so a batch touches few database pages.
    ArrayDeque<Node> ready = new ArrayDeque<>();
    dead.stream().filter(node -> node.referrersLeft == 0).forEach(ready::push);
    List<Node> order = new ArrayList<>(dead.size());
    for (Node node = ready.poll(); node != null; node = ready.poll()) {
      order.add(node);
      for (Node reference : node.references) {
        if (!reference.path.equals(node.path)
            && --reference.referrersLeft == 0
            && !reference.alive) {
          ready.push(reference);
        }
      }
    }
    return order;
  }
}
