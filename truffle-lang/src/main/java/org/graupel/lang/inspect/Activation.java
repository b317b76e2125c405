package org.graupel.lang.inspect;

import com.oracle.truffle.api.frame.MaterializedFrame;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.graupel.lang.compiler.DebugInfo;
import org.graupel.lang.nodes.VariableAccess;
import org.graupel.lang.nodes.WithNode;
import org.graupel.lang.runtime.Captures;
import org.graupel.lang.runtime.CodeUnit;
import org.graupel.lang.runtime.DebugFrame;
import org.graupel.lang.source.Position;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.Symbol;
import org.jspecify.annotations.Nullable;

/** One run of an {@link InspectedRoot}. */
final class Activation implements DebugFrame {
  final InspectedRoot root;
  final MaterializedFrame truffleFrame;
  final Captures captures;
  private final @Nullable DebugFrame caller;

  /** The unit's own variables. */
  Object[] frame = CodeUnit.NO_FRAME;

  /** The innermost expression that is being evaluated. */
  @Nullable ProbeSite site;

  Activation(
      InspectedRoot root,
      MaterializedFrame truffleFrame,
      Captures captures,
      @Nullable DebugFrame caller) {
    this.root = root;
    this.truffleFrame = truffleFrame;
    this.captures = captures;
    this.caller = caller;
  }

  @Override
  public String name() {
    return root.getName();
  }

  @Override
  public Position position() {
    return new Position(
        root.image.file(), (site == null ? root.unit.span() : site.probe().span()).start());
  }

  @Override
  public NixPath folder() {
    return root.image.folder();
  }

  @Override
  public @Nullable DebugFrame caller() {
    return caller;
  }

  @Override
  public List<Map<Symbol, Object>> scopes() {
    Map<Integer, Map<Symbol, Object>> byFunction = new LinkedHashMap<>();
    for (DebugInfo.Local local : locals()) {
      Symbol name = local.name();
      if (name != null) {
        byFunction
            .computeIfAbsent(local.functions(), _ -> new TreeMap<>())
            .putIfAbsent(name, read(local));
      }
    }
    return List.copyOf(byFunction.values());
  }

  @Override
  public List<Object> withSets() {
    return locals().stream()
        .filter(local -> local.name() == null)
        .map(local -> WithNode.setOf(read(local)))
        .toList();
  }

  private List<DebugInfo.Local> locals() {
    List<DebugInfo.Local> locals = new ArrayList<>();
    for (DebugInfo.Local local = site == null ? null : site.probe().innermost();
        local != null;
        local = local.outer()) {
      locals.add(local);
    }
    return locals;
  }

  private Object read(DebugInfo.Local local) {
    int hops = root.linkDepth - local.linkDepth();
    return VariableAccess.read(
        hops < 0 ? VariableAccess.local(local.slot()) : VariableAccess.linked(hops, local.slot()),
        frame,
        captures);
  }
}
