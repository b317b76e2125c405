package org.graupel.lang.runtime;

import org.graupel.lang.value.MergePlanCache;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.StringContext;
import org.graupel.lang.value.SymbolTable;

/** What running code needs of the evaluation that it runs in. */
public interface EvalContext {
  SymbolTable symbols();

  MergePlanCache merges();

  CompilationPolicy tiering();

  SymbolOrder nameOrder();

  int maxCallDepth();

  /** The store path of a source file or tree, as a string that refers to it. */
  NixString copyToStore(NixPath path);

  /** A context element as messages show it. */
  String show(StringContext.Element element);
}
