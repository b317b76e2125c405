package org.graupel.lang.eval;

import java.util.function.Function;
import org.graupel.lang.cache.CachingEvalIO;
import org.graupel.lang.runtime.CompilationPolicy;
import org.graupel.lang.value.SymbolTable;

/** What all evaluations of an engine have in common. None of it holds a value of theirs. */
public record EngineState(
    EvalSettings settings,
    SymbolTable symbols,
    RootScope globals,
    Function<EvalState, FlakeResolver> flakeResolvers,
    ProgramCache programs,
    CachingEvalIO.Memory files,
    CompilationPolicy compilation,
    EvalThreadPool workers) {}
