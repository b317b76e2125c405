package org.graupel.lang;

import java.util.List;
import org.graupel.lang.builtins.Globals;
import org.graupel.lang.cache.Reads;
import org.graupel.lang.eval.Budget;
import org.graupel.lang.eval.EvalSettings;
import org.graupel.lang.eval.Host;
import org.graupel.lang.eval.ProgramCache;
import org.graupel.lang.eval.RememberingOutside;
import org.graupel.lang.eval.Session;
import org.graupel.lang.eval.Shared;
import org.graupel.lang.eval.Workers;
import org.graupel.lang.runtime.Builtin;
import org.graupel.lang.value.SymbolTable;
import org.jspecify.annotations.Nullable;

/** An engine's share of the language: names, code, threads and compiler. Thread-safe. */
public final class Interpreter implements AutoCloseable {
  private final GraalTiering tiering;
  private final Shared shared;

  public Interpreter(EvalSettings settings, List<Builtin> hostBuiltins) {
    SymbolTable symbols = new SymbolTable();
    Globals globals = new Globals(symbols, settings, hostBuiltins);
    tiering = new GraalTiering(settings.hotThreshold(), settings.jitDelaySeconds());
    shared =
        new Shared(
            settings,
            symbols,
            globals,
            new ProgramCache(symbols, globals.scope(), settings.dialect()),
            new RememberingOutside.Memory(),
            tiering,
            new Workers());
  }

  public Session newSession(Host host, Budget budget, @Nullable Reads reads) {
    return new Session(shared, host, budget, reads);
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
