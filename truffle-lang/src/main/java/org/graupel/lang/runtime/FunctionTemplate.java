package org.graupel.lang.runtime;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import java.lang.invoke.VarHandle;
import java.util.List;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Position;
import org.graupel.lang.syntax.Expr;
import org.graupel.lang.syntax.VariableRef;
import org.graupel.lang.value.Symbol;
import org.jspecify.annotations.Nullable;

/** The code of {@code a: b: …}, which runs once all the arguments are there. */
public final class FunctionTemplate {
  private final List<Expr.Function> chain;
  private final int arity;
  private final int environmentSize;
  private final int firstForced;
  private final int sharedArguments;
  private final CodeUnit body;
  private @Nullable CodeUnit entering;

  /**
   * Describes a chain of functions.
   *
   * @param firstForced the argument that the body forces before it does anything else, or -1
   */
  public FunctionTemplate(List<Expr.Function> chain, int firstForced, CodeUnit body) {
    this.chain = chain;
    this.arity = chain.size();
    this.environmentSize = chain.getFirst().scope().environmentSize();
    this.firstForced = firstForced;
    this.body = body;
    int shared = 0;
    for (int i = 0; i < arity; i++) {
      shared |= chain.get(i).argument().isShared() ? 1 << i : 0;
    }
    this.sharedArguments = shared;
  }

  public int arity() {
    return arity;
  }

  public int firstForced() {
    return firstForced;
  }

  /** See {@link VariableRef.Slot#isShared}. */
  public boolean shares(int argument) {
    return (sharedArguments & 1 << argument) != 0;
  }

  public CodeUnit body() {
    return body;
  }

  int environmentSize() {
    return environmentSize;
  }

  Expr.Function syntax(int argumentsGiven) {
    return chain.get(argumentsGiven);
  }

  /** Makes the call whose arguments are in {@code env}. */
  Object enter(Object[] env, @Nullable Position site) {
    EvalThread thread = EvalThread.current();
    try {
      thread.enter(this);
      Object result = body.run(env);
      thread.leave();
      return result;
    } catch (NixError e) {
      throw traceCall(e, site);
    }
  }

  /** The code of a thunk that makes such a call. */
  CodeUnit entering() {
    CodeUnit code = entering;
    if (code == null) {
      code = SyntheticBodies.entering(this);
      VarHandle.releaseFence();
      entering = code;
    }
    return code;
  }

  @TruffleBoundary
  public NixError traceCall(NixError error, @Nullable Position site) {
    return site == null
        ? error.trace(chain.getLast().position(), "while calling {}, defined", this)
        : error.trace(site, "while calling {}", this);
  }

  @Override
  public String toString() {
    Symbol name = chain.getFirst().name();
    return name == null ? "an anonymous function" : "'" + name + "'";
  }
}
