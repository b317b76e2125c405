package org.graupel.lang.truffle;

import java.util.List;
import org.graupel.lang.builtins.FlakeSupport;
import org.graupel.lang.builtins.Globals;
import org.graupel.lang.cache.CachingEvalIO;
import org.graupel.lang.cache.DependencyLog;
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

/** An engine's share of the language: names, code, threads and compiler. Thread-safe. */
public final class LanguageEngine implements AutoCloseable {
  private final LazyTruffleRuntime tiering;
  private final EngineState shared;

  public LanguageEngine(EvalSettings settings, FlakeSupport flakes, List<Builtin> hostBuiltins) {
    SymbolTable symbols = new SymbolTable();
    Globals globals = new Globals(symbols, settings, flakes, hostBuiltins);
    tiering = new LazyTruffleRuntime(settings.hotThreshold(), settings.jitDelaySeconds());
    shared =
        new EngineState(
            settings,
            symbols,
            globals,
            flakes::resolver,
            new ProgramCache(symbols, globals.scope(), settings.dialect()),
            new CachingEvalIO.Memory(),
            tiering,
            new EvalThreadPool());
  }

  public EvalState newSession(
      EvalEnvironment host, ResourceLimits budget, @Nullable DependencyLog reads) {
    return new EvalState(shared, host, budget, reads);
  }

  /** Whether Graal compiles hot code. This starts Truffle, and waits for it. */
  public boolean isCompiling() {
    return tiering.isCompiling();
  }

  /** Waits for the threads to end. Close the sessions first. */
  @Override
  public void close() {
    shared.workers().close();
    tiering.close();
  }
}
