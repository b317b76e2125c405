package org.graupel.lang.eval;

import org.graupel.lang.runtime.Tiering;
import org.graupel.lang.value.SymbolTable;

/** What all evaluations of an engine have in common. None of it holds a value of theirs. */
public record Shared(
    EvalSettings settings,
    SymbolTable symbols,
    RootScope globals,
    ProgramCache programs,
    RememberingOutside.Memory files,
    Tiering tiering,
    Workers workers) {}
