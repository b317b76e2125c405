package org.graupel.lang.syntax;

import java.util.List;
import java.util.Map;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.Symbol;

/**
 * The names that every source can use.
 *
 * @param constants those that are the same in all evaluations
 * @param variables the others, which the root environment holds from index 1 on
 * @param builtins the members of {@code builtins} that are the same in all evaluations
 */
public record GlobalScope(
    Map<Symbol, VariableRef.Constant> constants, List<Symbol> variables, NixAttrs builtins) {}
