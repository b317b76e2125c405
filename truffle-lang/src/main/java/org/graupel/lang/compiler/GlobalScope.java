package org.graupel.lang.compiler;

import java.util.List;
import java.util.Map;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.Symbol;

/**
 * The names that every source can use.
 *
 * @param constants the values of those that are the same in all evaluations
 * @param variables the others, which the root frame holds in this order
 * @param builtins the members of {@code builtins} that are the same in all evaluations
 */
public record GlobalScope(
    Map<Symbol, Object> constants, List<Symbol> variables, NixAttrs builtins) {}
