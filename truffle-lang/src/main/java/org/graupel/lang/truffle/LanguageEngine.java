package org.graupel.lang.truffle;

import java.util.List;
import org.graupel.lang.builtins.FlakeSupport;
import org.graupel.lang.builtins.Globals;
import org.graupel.lang.cache.CachingEvalIO;
import org.graupel.lang.cache.DependencyLog;
import org.graupel.lang.eval.CodeCache;
import org.graupel.lang.eval.EngineState;
import org.graupel.lang.eval.EvalEnvironment;
import org.graupel.lang.eval.EvalSettings;
import org.graupel.lang.eval.EvalState;
import org.graupel.lang.eval.EvalThreadPool;
import org.graupel.lang.eval.ProgramCache;
import org.graupel.lang.eval.ResourceLimits;
import org.graupel.lang.runtime.Builtin;
import org.graupel.lang.value.SymbolTable;
import org.jspecify.annotations.Nullable;

/** What an engine keeps between evaluations: symbols, code, threads and compiler. Thread-safe. */
public final class LanguageEngine implements AutoCloseable {
  private final LazyTruffleRuntime compilation;
  private final EngineState engine;

  public LanguageEngine(
      EvalSettings settings,
      FlakeSupport flakes,
      List<Builtin> hostBuiltins,
      CodeCache.@Nullable Location codeCache,
      Inspection inspection) {
    SymbolTable symbols = new SymbolTable();
    Globals globals = new Globals(symbols, settings, flakes, hostBuiltins);
    compilation =
        new LazyTruffleRuntime(settings.hotThreshold(), settings.jitDelaySeconds(), inspection);
    engine =
        new EngineState(
            settings,
            symbols,
            globals,
            flakes::resolver,
            new ProgramCache(symbols, globals.scope(), settings.parserOptions(), codeCache),
            new CachingEvalIO.Memory(),
            compilation,
            new EvalThreadPool());
  }

  public EvalState newState(
      EvalEnvironment environment, ResourceLimits limits, @Nullable DependencyLog dependencies) {
    return new EvalState(engine, environment, limits, dependencies);
  }

  LazyTruffleRuntime runtime() {
    return compilation;
  }

  /** Whether Graal compiles hot code. This starts Truffle, and waits for it. */
  public boolean isCompiling() {
    return compilation.isCompiling();
  }

  /** Waits for the threads to end. Close the evaluations first. */
  @Override
  public void close() {
    engine.workers().close();
    compilation.close();
  }
}
