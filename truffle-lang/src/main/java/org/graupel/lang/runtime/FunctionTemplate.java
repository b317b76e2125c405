package org.graupel.lang.runtime;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import java.lang.invoke.VarHandle;
import java.util.List;
import org.graupel.lang.compiler.UnitHeader;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Position;
import org.graupel.lang.syntax.Signature;
import org.graupel.lang.value.AttrsBuilder;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.Symbol;
import org.jspecify.annotations.Nullable;

/** The code of {@code a: b: …}, which runs once all the arguments are there. */
public final class FunctionTemplate {
  private final int arity;
  private final int frameSize;
  private final int firstForced;
  private final int escaping;
  private final CodeUnit body;
  private @Nullable NixAttrs formals;

  public FunctionTemplate(CodeUnit.Source source, int offset, UnitHeader header) {
    this.arity = header.arity();
    this.frameSize = header.frameSize();
    this.firstForced = header.firstForced();
    this.escaping = header.escaping();
    this.body = new CodeUnit(source, offset, this);
  }

  public int arity() {
    return arity;
  }

  /** The argument that the body forces before it does anything else, or -1. */
  public int firstForced() {
    return firstForced;
  }

  /** Whether the body may copy this argument's cell, unforced, into a list, a set or a call. */
  public boolean letsEscape(int argument) {
    return (escaping & 1 << argument) != 0;
  }

  public CodeUnit body() {
    return body;
  }

  /** The frame of a call. The caller puts the arguments into its first slots. */
  public Object[] newFrame() {
    return new Object[frameSize];
  }

  public Signature signature(int argumentsGiven) {
    return body.source.signature(body.offset, argumentsGiven);
  }

  /** The names of the last argument's pattern, each with whether it has a default. */
  public NixAttrs formals() {
    NixAttrs known = formals;
    if (known == null) {
      Signature.Pattern pattern = signature(arity - 1).pattern();
      AttrsBuilder all = new AttrsBuilder();
      for (Signature.Formal formal :
          pattern == null ? List.<Signature.Formal>of() : pattern.formals()) {
        all.add(formal.name(), formal.hasDefault(), formal.position());
      }
      known = all.build();
      VarHandle.releaseFence();
      formals = known;
    }
    return known;
  }

  /** Makes the call whose arguments are in {@code frame}. */
  Object enter(Object[] frame, Closure closure, @Nullable Position site) {
    EvalThread thread = EvalThread.current();
    try {
      thread.enter(this);
      Object result = body.run(frame, closure);
      thread.leave();
      return result;
    } catch (NixError e) {
      throw traceCall(e, site);
    }
  }

  @TruffleBoundary
  public NixError traceCall(NixError error, @Nullable Position site) {
    return site == null
        ? error.trace(body.position(), "while calling {}, defined", this)
        : error.trace(site, "while calling {}", this);
  }

  @Override
  public String toString() {
    Symbol name = signature(0).name();
    return name == null ? "an anonymous function" : "'" + name + "'";
  }
}
