package org.graupel.lang.runtime;

import static java.util.Objects.requireNonNull;

import java.util.function.Supplier;
import org.graupel.lang.source.NixError;

/** What a thunk runs: code from a source, or one of the few kinds that are written in Java. */
public abstract sealed class ThunkCode
    permits CodeUnit,
        ThunkCode.Apply,
        ThunkCode.ApplyTwo,
        ThunkCode.Supply,
        ThunkCode.Rethrow,
        ThunkCode.Claim {

  /** Computes the value of a thunk that has this code. */
  abstract Object run(Thunk thunk);

  /** Calls the thunk's first capture with its second. */
  static final class Apply extends ThunkCode {
    static final Apply INSTANCE = new Apply();

    @Override
    Object run(Thunk thunk) {
      return Calls.call(Values.force(requireNonNull(thunk.first)), requireNonNull(thunk.second));
    }
  }

  /** Calls one function with the thunk's two captures. All thunks of a mapped set share it. */
  public static final class ApplyTwo extends ThunkCode {
    private final Object function;

    public ApplyTwo(Object functionCell) {
      this.function = functionCell;
    }

    @Override
    Object run(Thunk thunk) {
      return Calls.call(
          Values.force(function), requireNonNull(thunk.first), requireNonNull(thunk.second));
    }
  }

  /** Asks the supplier that is the thunk's first capture. */
  static final class Supply extends ThunkCode {
    static final Supply INSTANCE = new Supply();

    @Override
    Object run(Thunk thunk) {
      return Values.force(((Supplier<?>) requireNonNull(thunk.first)).get());
    }
  }

  /** Fails as the thunk's own code did. */
  static final class Rethrow extends ThunkCode {
    private final NixError error;

    Rethrow(NixError error) {
      this.error = error;
    }

    @Override
    Object run(Thunk thunk) {
      throw error.copy();
    }
  }

  /** Stands in place of the code while a helper thread runs it. */
  static final class Claim extends ThunkCode {
    final EvalThread owner;

    Claim(EvalThread owner) {
      this.owner = owner;
    }

    @Override
    Object run(Thunk thunk) {
      throw new IllegalStateException("a claim is no code");
    }
  }
}
