package org.graupel.lang.inspect;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import com.oracle.truffle.api.TruffleLanguage;
import com.oracle.truffle.api.interop.InteropLibrary;
import com.oracle.truffle.api.interop.TruffleObject;
import com.oracle.truffle.api.interop.UnknownIdentifierException;
import com.oracle.truffle.api.interop.UnsupportedMessageException;
import com.oracle.truffle.api.library.ExportLibrary;
import com.oracle.truffle.api.library.ExportMessage;
import com.oracle.truffle.api.source.SourceSection;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.Symbol;
import org.jspecify.annotations.Nullable;

/**
 * The variables of one function, or of one {@code with}. As Truffle asks, its members include those
 * further out.
 */
@ExportLibrary(InteropLibrary.class)
final class ToolScope implements TruffleObject {
  private final InspectedRoot root;
  private final String name;
  private final Map<String, Object> cells = new LinkedHashMap<>();
  private final @Nullable ToolScope parent;

  private ToolScope(
      InspectedRoot root, String name, Map<Symbol, Object> variables, @Nullable ToolScope parent) {
    this.root = root;
    this.name = name;
    this.parent = parent;
    variables.forEach((symbol, cell) -> cells.put(ToolValue.textOf(symbol.bytes()), cell));
  }

  /** The set of a {@code with} is left out until something has forced it. */
  @TruffleBoundary
  static ToolScope of(Activation activation) {
    ToolScope scope = null;
    for (Object cell : activation.withSets().reversed()) {
      if (Values.known(cell) instanceof NixAttrs set) {
        scope = new ToolScope(activation.root, "with", ToolValue.membersOf(set), scope);
      }
    }
    List<Map<Symbol, Object>> scopes = activation.scopes();
    for (int i = scopes.size() - 1; i > 0; i--) {
      scope = new ToolScope(activation.root, "closure", scopes.get(i), scope);
    }
    return new ToolScope(
        activation.root, activation.name(), scopes.isEmpty() ? Map.of() : scopes.getFirst(), scope);
  }

  @ExportMessage
  @ExportMessage(name = "hasMembers")
  @ExportMessage(name = "hasLanguage")
  boolean isScope() {
    return true;
  }

  @ExportMessage
  Class<? extends TruffleLanguage<?>> getLanguage() {
    return root.values.languageClass();
  }

  @ExportMessage
  String toDisplayString(boolean allowSideEffects) {
    return name;
  }

  /** Debuggers know the scope of the function itself by its having the root's location. */
  @ExportMessage
  @TruffleBoundary
  boolean hasSourceLocation() {
    return name.equals(root.getName());
  }

  @ExportMessage
  SourceSection getSourceLocation() throws UnsupportedMessageException {
    if (!hasSourceLocation()) {
      throw UnsupportedMessageException.create();
    }
    return root.getSourceSection();
  }

  @ExportMessage
  boolean hasScopeParent() {
    return parent != null;
  }

  @ExportMessage
  Object getScopeParent() throws UnsupportedMessageException {
    if (parent == null) {
      throw UnsupportedMessageException.create();
    }
    return parent;
  }

  @ExportMessage
  @TruffleBoundary
  Object getMembers(boolean includeInternal) {
    List<String> names = new ArrayList<>();
    for (ToolScope scope = this; scope != null; scope = scope.parent) {
      names.addAll(scope.cells.keySet());
    }
    return new MemberKeys(names.toArray(String[]::new));
  }

  @ExportMessage
  @TruffleBoundary
  boolean isMemberReadable(String member) {
    return cells.containsKey(member) || (parent != null && parent.isMemberReadable(member));
  }

  @ExportMessage
  @TruffleBoundary
  Object readMember(String member) throws UnknownIdentifierException {
    Object cell = cells.get(member);
    if (cell != null) {
      return root.values.of(cell);
    } else if (parent != null) {
      return parent.readMember(member);
    }
    throw UnknownIdentifierException.create(member);
  }
}
