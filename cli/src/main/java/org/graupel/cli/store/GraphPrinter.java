package org.graupel.cli.store;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import org.graupel.cli.context.StoreCommandContext;
import org.graupel.store.PathInfo;
import org.graupel.store.StorePath;

/** Draws closures, in the formats of {@code nix-store --query}. */
record GraphPrinter(StoreCommandContext command) {
  private static final List<String> EDGE_COLOURS =
      List.of("black", "red", "green", "blue", "magenta", "burlywood");

  private record Branch(StorePath path, String lead, String indent) {}

  void tree(List<StorePath> roots) throws IOException {
    Set<StorePath> shown = new HashSet<>();
    Deque<Branch> open =
        new ArrayDeque<>(roots.stream().map(root -> new Branch(root, "", "")).toList());
    while (!open.isEmpty()) {
      Branch branch = open.pop();
      boolean first = shown.add(branch.path());
      command.println(branch.lead() + command.print(branch.path()) + (first ? "" : " [...]"));
      if (first) {
        boolean last = true;
        for (PathInfo child :
            PathInfo.sorted(
                    command.info(branch.path()).references().stream().map(command::info).toList())
                .reversed()) {
          open.push(
              new Branch(
                  child.path(),
                  branch.indent() + (last ? "└───" : "├───"),
                  branch.indent() + (last ? "    " : "│   ")));
          last = false;
        }
      }
    }
  }

  void dot(List<StorePath> roots) throws IOException {
    command.println("digraph G {");
    int edges = 0;
    for (PathInfo node : nodes(roots)) {
      command.println(
          "\"%s\" [label = \"%s\", shape = box, style = filled, fillcolor = \"#ff0000\"];"
              .formatted(node.path(), node.path().name()));
      for (StorePath target : targets(node)) {
        command.println(
            "\"%s\" -> \"%s\" [color = \"%s\"];"
                .formatted(target, node.path(), EDGE_COLOURS.get(edges++ % EDGE_COLOURS.size())));
      }
    }
    command.println("}");
  }

  void graphMl(List<StorePath> roots) throws IOException {
    command.println(
        """
        <?xml version='1.0' encoding='utf-8'?>
        <graphml xmlns='http://graphml.graphdrawing.org/xmlns'
            xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'
            xsi:schemaLocation='http://graphml.graphdrawing.org/xmlns/1.0/graphml.xsd'>
        <key id='narSize' for='node' attr.name='narSize' attr.type='long'/>\
        <key id='name' for='node' attr.name='name' attr.type='string'/>\
        <key id='type' for='node' attr.name='type' attr.type='string'/>\
        <graph id='G' edgedefault='directed'>\
        """);
    for (PathInfo node : nodes(roots)) {
      String name = node.path().name();
      command.println("  <node id=\"" + node.path() + "\">");
      data("narSize", Long.toString(node.narSize()));
      data("name", name.substring(0, name.indexOf('-') + 1));
      data("type", node.path().isDerivation() ? "derivation" : "output-path");
      command.println("  </node>");
      for (StorePath target : targets(node)) {
        command.println("  <edge source=\"" + node.path() + "\" target=\"" + target + "\"/>");
      }
    }
    command.println("</graph>\n</graphml>");
  }

  private void data(String key, String value) throws IOException {
    command.println("    <data key=\"" + key + "\">" + value + "</data>");
  }

  /**
   * The closure in Nix's order: each step takes the smallest path among those discovered so far.
   */
  private List<PathInfo> nodes(List<StorePath> roots) {
    List<PathInfo> nodes = new ArrayList<>();
    Set<StorePath> met = new HashSet<>(roots);
    for (Queue<StorePath> open = new PriorityQueue<>(met); !open.isEmpty(); ) {
      nodes.add(command.info(open.remove()));
      for (StorePath target : nodes.getLast().references()) {
        if (met.add(target)) {
          open.add(target);
        }
      }
    }
    return nodes;
  }

  private static List<StorePath> targets(PathInfo node) {
    return node.references().stream().filter(target -> !target.equals(node.path())).toList();
  }
}
