package org.graupel.lang.eval;

import java.util.List;
import org.graupel.lang.compiler.GlobalScope;
import org.graupel.lang.value.Symbol;

/** The scope around every source. */
public interface RootScope {
  GlobalScope scope();

  /** The names that an evaluation has met before its first source, in that order. */
  List<Symbol> names();

  /** An evaluation's values for the scope's variables. */
  Object[] newFrame(EvalState evaluation);
}
