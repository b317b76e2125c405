package org.graupel.runtime.build;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.graupel.runtime.config.DerivationOptions;
import org.graupel.runtime.config.StructuredAttrs;
import org.graupel.store.BuildException;
import org.graupel.store.Bytes;
import org.graupel.store.PathInfo;
import org.graupel.store.Store;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;

/** The closures that {@code exportReferencesGraph} hands to a builder. */
record ExportReferencesGraph(BuildContext context) {
  private static final String ATTRIBUTE = "exportReferencesGraph";

  /** For plain attributes: files by name, as {@code nix-store --register-validity} reads them. */
  Map<String, Bytes> files() {
    List<String> words = context.options().strings(ATTRIBUTE);
    if (words.size() % 2 != 0) {
      throw malformed(
          "expected pairs of a name and a path in '"
              + ATTRIBUTE
              + "': '"
              + String.join(" ", words)
              + "'");
    }
    Map<String, Bytes> files = new HashMap<>();
    for (int i = 0; i < words.size(); i += 2) {
      if (!words.get(i).matches("[A-Za-z_][A-Za-z0-9_.-]*")) {
        throw malformed("invalid file name '" + words.get(i) + "' in '" + ATTRIBUTE + "'");
      }
      StringBuilder text = new StringBuilder();
      for (PathInfo info : graph(List.of(words.get(i + 1))).values()) {
        text.append(print(info.path()))
            .append("\n\n")
            .append(info.references().size())
            .append('\n');
        info.references().forEach(reference -> text.append(print(reference)).append('\n'));
      }
      files.put(words.get(i), Bytes.utf8(text.toString()));
    }
    return files;
  }

  /** For structured attributes: one more attribute for each graph. */
  Map<String, StructuredAttrs> attributes(StructuredAttrs.Members structured) {
    Map<String, StructuredAttrs> attributes = new HashMap<>();
    if (structured.byName().get(ATTRIBUTE) instanceof StructuredAttrs.Members wanted) {
      for (String name : wanted.byName().keySet()) {
        Map<StorePath, PathInfo> graph =
            graph(new DerivationOptions(Map.of(), wanted).strings(name));
        attributes.put(
            name,
            new StructuredAttrs.Array(
                graph.values().stream().map(info -> describe(info, graph)).toList()));
      }
    } else if (structured.byName().containsKey(ATTRIBUTE)) {
      context
          .settings()
          .warn(
              "ignoring '"
                  + ATTRIBUTE
                  + "' of '"
                  + print(context.goal().path())
                  + "': it is not a JSON object");
    }
    return attributes;
  }

  private StructuredAttrs describe(PathInfo info, Map<StorePath, PathInfo> graph) {
    Map<String, StructuredAttrs> members = new HashMap<>();
    members.put("path", new StructuredAttrs.Text(print(info.path())));
    members.put("narHash", new StructuredAttrs.Text("sha256:" + info.narHash().toNix32()));
    members.put("narSize", new StructuredAttrs.Literal(Long.toString(info.narSize())));
    members.put(
        "closureSize", new StructuredAttrs.Literal(Long.toString(closureSize(info, graph))));
    members.put(
        "references",
        new StructuredAttrs.Array(
            info.references().stream()
                .<StructuredAttrs>map(path -> new StructuredAttrs.Text(print(path)))
                .toList()));
    members.put("valid", new StructuredAttrs.Literal("true"));
    if (info.contentAddress() != null) {
      members.put("ca", new StructuredAttrs.Text(info.contentAddress().toString()));
    }
    return new StructuredAttrs.Members(members);
  }

  private static long closureSize(PathInfo root, Map<StorePath, PathInfo> graph) {
    long size = 0;
    Set<StorePath> seen = new HashSet<>(Set.of(root.path()));
    for (Deque<StorePath> open = new ArrayDeque<>(seen); !open.isEmpty(); ) {
      PathInfo info = requireNonNull(graph.get(open.pop()));
      size += info.narSize();
      info.references().stream().filter(seen::add).forEach(open::push);
    }
    return size;
  }

  /** The closure of some paths, with that of the outputs of each derivation in it. */
  private Map<StorePath, PathInfo> graph(List<String> names) {
    Store store = context.store();
    Set<StorePath> roots = new HashSet<>();
    for (String name : names) {
      StorePath path =
          store
              .directory()
              .enclosing(name)
              .orElseThrow(
                  () -> malformed("'" + ATTRIBUTE + "' contains a non-store path '" + name + "'"));
      if (!context.inputs().contains(path)) {
        throw context
            .errors()
            .refused(
                "'exportReferencesGraph' names '"
                    + print(path)
                    + "', which is not in the input closure");
      }
      roots.add(path);
    }
    for (PathInfo info : Stores.closure(store, List.copyOf(roots))) {
      if (info.path().isDerivation()) {
        Map<String, StorePath> outputs = Stores.readDerivation(store, info.path()).knownOutputs();
        if (outputs.isEmpty()) {
          throw malformed(
              "'"
                  + ATTRIBUTE
                  + "' cannot follow '"
                  + print(info.path())
                  + "', whose output paths are not known in advance");
        }
        roots.addAll(outputs.values());
      }
    }
    Map<StorePath, PathInfo> graph = new TreeMap<>();
    Stores.closure(store, roots).forEach(info -> graph.put(info.path(), info));
    return graph;
  }

  private String print(StorePath path) {
    return context.store().directory().print(path);
  }

  private BuildException malformed(String reason) {
    return context.errors().of(BuildException.Kind.MALFORMED, reason);
  }
}
