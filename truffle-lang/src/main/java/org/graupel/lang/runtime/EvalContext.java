package org.graupel.lang.runtime;

import org.graupel.lang.value.MergePlanCache;
import org.graupel.lang.value.NixPath;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.StringContext;
import org.graupel.lang.value.SymbolTable;
import org.jspecify.annotations.Nullable;

/** What running code needs of the evaluation that it runs in. */
public interface EvalContext {
  /** The evaluation that this one is a fork of, or null. */
  @Nullable EvalContext parent();

  /** Whether threads that work for other evaluations may force its thunks: it is or has a fork. */
  boolean isShared();

  SymbolTable symbols();

  MergePlanCache merges();

  CompilationPolicy compilation();

  SymbolOrder symbolOrder();

  int maxCallDepth();

  /** The store path of a source file or tree, as a string that refers to it. */
  NixString copyToStore(NixPath path);

  /** A context element as messages show it. */
  String show(StringContext.Element element);
}
