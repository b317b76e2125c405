package org.graupel.lang.runtime;

import java.util.List;
import java.util.Map;
import org.graupel.lang.source.Position;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.Symbol;
import org.jspecify.annotations.Nullable;

/** A running function or thunk of code that was compiled for tools. Only its thread may use it. */
public interface DebugFrame {
  String name();

  /** The start of the expression that it is evaluating. */
  Position position();

  /** Where its relative paths start. */
  NixPath folder();

  @Nullable DebugFrame caller();

  /** The cells of its variables, by the function that declares them, the innermost first. */
  List<Map<Symbol, Object>> scopes();

  /** The cells of the sets of the {@code with}s around it, the innermost first. */
  List<Object> withSets();
}
