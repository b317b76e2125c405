package org.graupel.lang.runtime;

import static java.util.Objects.requireNonNull;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import java.util.concurrent.CancellationException;
import org.graupel.lang.format.FormatException;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Position;
import org.graupel.lang.syntax.Signature;
import org.graupel.lang.value.NixAttrs;
import org.graupel.store.StoreException;
import org.jspecify.annotations.Nullable;

/** A function written in Java. It gets cells and returns a value. It holds no state. */
public final class Builtin implements NixFunction {
  /** Code that takes one cell. */
  public interface Unary {
    Object call(Object a);
  }

  /** Code that takes two cells. */
  public interface Binary {
    Object call(Object a, Object b);
  }

  /** Code that takes three cells. */
  public interface Ternary {
    Object call(Object a, Object b, Object c);
  }

  /**
   * Code that calls a function among its cells, through the site. It is fit for partial evaluation.
   */
  public interface HigherOrder {
    Object call(Calls.Site site, Object a, Object b, Object c);
  }

  /**
   * What callers may assume.
   *
   * @param firstForced an argument that it forces before all else and does not keep as a cell, so
   *     that callers may pass its value and save the thunk; or -1
   * @param firstType if that value has this type, the same holds next for {@code secondForced}
   * @param small whether its code is fit for partial evaluation
   * @param traced whether a call is a step of error traces
   */
  public record Traits(
      int firstForced,
      @Nullable NixType firstType,
      int secondForced,
      boolean small,
      boolean traced) {
    public Traits(int firstForced, boolean small, boolean traced) {
      this(firstForced, null, -1, small, traced);
    }

    /** These traits, for a builtin that checks the type of one argument and then forces another. */
    public Traits then(NixType type, int argument) {
      return new Traits(firstForced, type, argument, small, traced);
    }
  }

  private final String name;
  private final Traits traits;
  private final int arity;
  private final @Nullable Unary unary;
  private final @Nullable Binary binary;
  private final @Nullable Ternary ternary;
  private final @Nullable HigherOrder higherOrder;

  public Builtin(
      String name,
      Traits traits,
      @Nullable Unary unary,
      @Nullable Binary binary,
      @Nullable Ternary ternary) {
    this.name = name;
    this.traits = traits;
    this.arity = unary != null ? 1 : binary != null ? 2 : 3;
    this.unary = unary;
    this.binary = binary;
    this.ternary = ternary;
    this.higherOrder = null;
  }

  public Builtin(String name, Traits traits, int arity, HigherOrder code) {
    this.name = name;
    this.traits = traits;
    this.arity = arity;
    this.unary = null;
    this.binary = null;
    this.ternary = null;
    this.higherOrder = code;
  }

  public boolean isHigherOrder() {
    return higherOrder != null;
  }

  public String name() {
    return name;
  }

  public Traits traits() {
    return traits;
  }

  @Override
  public int arity() {
    return arity;
  }

  @Override
  public @Nullable Signature signature() {
    return null;
  }

  @Override
  public NixAttrs formals() {
    return NixAttrs.EMPTY;
  }

  /** Runs the code. Arguments beyond its arity are ignored. */
  public Object run(Calls.Site site, Object a, Object b, Object c) {
    if (unary != null) {
      return unary.call(a);
    } else if (binary != null) {
      return binary.call(a, b);
    }
    return ternary != null
        ? ternary.call(a, b, c)
        : requireNonNull(higherOrder).call(site, a, b, c);
  }

  @TruffleBoundary(transferToInterpreterOnException = false)
  public Object runOpaque(Object a, Object b, Object c) {
    try {
      return run(Calls.Site.UNCACHED, a, b, c);
    } catch (StoreException e) {
      // Store operations report their own failures; this is a hash or a name that does not parse.
      throw NixError.evaluation(requireNonNull(e.getMessage()));
    } catch (FormatException e) {
      throw new NixError(NixError.Kind.LIMIT, requireNonNull(e.getMessage()));
    } catch (CancellationException e) {
      throw Errors.cancelled();
    }
  }

  Object enter(Object a, Object b, Object c, @Nullable Position site) {
    EvalThread thread = EvalThread.current();
    try {
      thread.enter(this);
      Object result = runOpaque(a, b, c);
      thread.leave();
      return result;
    } catch (NixError e) {
      throw traceCall(e, site);
    }
  }

  @TruffleBoundary
  public NixError traceCall(NixError error, @Nullable Position site) {
    return traits.traced()
        ? error.trace(site, "while calling the '{}' builtin", name)
        : error.at(site);
  }
}
